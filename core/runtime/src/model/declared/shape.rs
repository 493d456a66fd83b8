//! The JSON type of a detail.

use std::fmt;

use serde_json::{Map, Value, json};

#[derive(Debug, Clone)]
pub enum Shape {
    /// A `serde_json::Value`, or what fits several types.
    Any,
    /// A user's type that has no schema.
    Unknown,
    Boolean,
    Integer(Integer),
    Number,
    String,
    Pointer,
    List(Box<Self>),
    Map(Box<Self>),
    Nullable(Box<Self>),
    Tuple(Vec<Self>),
    /// One of this library's types. Every member is always there.
    Object(&'static [(&'static str, Self)]),
    /// A user's type, by its name, and the schema that an OpenAPI library has for it.
    Foreign(&'static str, fn(SchemaDepth) -> Value),
}

/// The Rust type of an integer. A `usize` counts as 64 bits, so that no file depends on the machine.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Integer {
    U8,
    U16,
    U32,
    U64,
    U128,
    I8,
    I16,
    I32,
    I64,
    I128,
}

impl Integer {
    const ALL: [Self; 10] = [
        Self::U8,
        Self::I8,
        Self::U16,
        Self::I16,
        Self::U32,
        Self::I32,
        Self::U64,
        Self::I64,
        Self::U128,
        Self::I128,
    ];

    pub fn is_signed(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64 | Self::I128)
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::U8 | Self::I8 => 8,
            Self::U16 | Self::I16 => 16,
            Self::U32 | Self::I32 => 32,
            Self::U64 | Self::I64 => 64,
            Self::U128 | Self::I128 => 128,
        }
    }

    fn holds(self, other: Self) -> bool {
        match (self.is_signed(), other.is_signed()) {
            (false, true) => false,
            (true, false) => self.bits() > other.bits(),
            _ => self.bits() >= other.bits(),
        }
    }

    /// Without a format, generators choose a 32-bit type. OpenAPI has none for 128 bits.
    fn schema(self) -> Value {
        match Self::I32.holds(self) || self.bits() > 64 {
            true => json!({ "type": "integer" }),
            false => json!({ "type": "integer", "format": "int64" }),
        }
    }
}

/// How much of a user's type a schema takes in.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum SchemaDepth {
    /// Perhaps not the types inside it. utoipa's search for those overflows the stack if a type
    /// holds itself, and only what asks for typed details may risk that.
    Shallow,
    Full,
}

impl Shape {
    pub const PROVIDER_ERROR: Self = Self::Object(&[
        ("provider", Self::String),
        ("code", Self::String),
        ("type", Self::String),
        ("message", Self::String),
        ("retryable", Self::Boolean),
    ]);

    pub fn schema(&self, depth: SchemaDepth) -> Value {
        match self {
            Self::Any | Self::Unknown => json!({}),
            Self::Integer(integer) => integer.schema(),
            Self::Tuple(items) => {
                let schemas: Value = items.iter().map(|item| item.schema(depth)).collect();
                let length = items.len();
                json!({ "type": "array", "prefixItems": schemas, "items": {}, "minItems": length, "maxItems": length })
            }
            Self::Boolean | Self::Number | Self::String => {
                json!({ "type": self.to_string() })
            }
            Self::Pointer => json!({ "type": "string", "format": "json-pointer" }),
            Self::List(item) => json!({ "type": "array", "items": item.schema(depth) }),
            Self::Map(value) => {
                json!({ "type": "object", "additionalProperties": value.schema(depth) })
            }
            Self::Nullable(inner) => json!({ "anyOf": [inner.schema(depth), { "type": "null" }] }),
            Self::Object(members) => {
                let schemas =
                    members.iter().map(|(key, shape)| ((*key).to_owned(), shape.schema(depth)));
                let required: Value = members.iter().map(|(key, _)| *key).collect();
                json!({ "type": "object", "properties": Map::from_iter(schemas), "required": required })
            }
            Self::Foreign(_, schema) => schema(depth),
        }
    }

    /// What fits the values of both.
    pub(crate) fn widened(self, other: Self) -> Self {
        match (self, other) {
            (Self::List(a), Self::List(b)) => Self::List(a.widened(*b).into()),
            (Self::Map(a), Self::Map(b)) => Self::Map(a.widened(*b).into()),
            (Self::Nullable(a), Self::Nullable(b)) => Self::Nullable(a.widened(*b).into()),
            (Self::Nullable(a), b) | (b, Self::Nullable(a)) => Self::Nullable(a.widened(b).into()),
            (Self::Integer(a), Self::Integer(b)) => {
                let both = Integer::ALL.into_iter().find(|wider| wider.holds(a) && wider.holds(b));
                Self::Integer(both.unwrap_or(Integer::I128))
            }
            (Self::Integer(_), Self::Number) | (Self::Number, Self::Integer(_)) => Self::Number,
            (Self::Tuple(a), Self::Tuple(b)) if a.len() == b.len() => {
                Self::Tuple(a.into_iter().zip(b).map(|(a, b)| a.widened(b)).collect())
            }
            (Self::Pointer, Self::String) => Self::String,
            (same @ Self::Foreign(a, _), Self::Foreign(b, _)) if a == b => same,
            // Which types have a schema depends on the features, and the lock file must not.
            (Self::Foreign(..) | Self::Unknown, _) | (_, Self::Foreign(..) | Self::Unknown) => {
                Self::Unknown
            }
            (Self::Tuple(_), _) => Self::Any,
            (a, b) if a.to_string() == b.to_string() => a,
            _ => Self::Any,
        }
    }
}

/// Lock files of format 2 hold this text, and `Detail::json_type` gives it.
impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any | Self::Unknown | Self::Foreign(..) | Self::Tuple(_) => f.write_str("any"),
            Self::Boolean => f.write_str("boolean"),
            Self::Integer(_) => f.write_str("integer"),
            Self::Number => f.write_str("number"),
            Self::String | Self::Pointer => f.write_str("string"),
            Self::List(item) => write!(f, "list<{item}>"),
            Self::Map(value) => write!(f, "map<{value}>"),
            Self::Nullable(inner) => match **inner {
                Self::Any
                | Self::Unknown
                | Self::Foreign(..)
                | Self::Tuple(_)
                | Self::Nullable(_) => inner.fmt(f),
                _ => write!(f, "{inner} | null"),
            },
            Self::Object(members) => {
                let members = members.iter().map(|(key, shape)| format!("{key}: {shape}"));
                write!(f, "{{{}}}", members.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// A `detail` or `details` field.
pub struct DeclaredDetail {
    /// `None` for a `details` field.
    pub key: Option<&'static str>,
    pub ty: DetailType,
}

pub enum DetailType {
    /// A type that the macro knows by its name, such as `u64`.
    Plain(Shape),
    /// An `Option` of such a type.
    Optional(Shape),
    /// Any other, whose shape only the compiler can find.
    Probed(fn() -> FieldShape),
}

pub struct FieldShape {
    /// A field of type `Option<T>` is left out, and never null. Its shape is that of `T`.
    pub(crate) is_optional: bool,
    pub(crate) shape: Shape,
}

impl DeclaredDetail {
    pub(crate) fn field_shape(&self) -> FieldShape {
        match &self.ty {
            DetailType::Plain(shape) => FieldShape { is_optional: false, shape: shape.clone() },
            DetailType::Optional(shape) => FieldShape { is_optional: true, shape: shape.clone() },
            DetailType::Probed(probe) => probe(),
        }
    }
}
