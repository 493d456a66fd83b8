//! Asks each spec library for the schema of a type that the runtime does not know.
//!
//! Each method is inherent for the types that its library can describe, and else does nothing.

use apifault_runtime::__private::ShapeOf;

pub struct SchemaOf<T: ?Sized>(pub ShapeOf<T>);

#[cfg(any(feature = "utoipa", feature = "aide"))]
impl<T: ?Sized> SchemaOf<T> {
    fn or(self, schema: fn(super::SchemaDepth) -> serde_json::Value) -> Self {
        Self(self.0.or(super::Shape::Foreign(std::any::type_name::<T>(), schema)))
    }
}

#[cfg(feature = "utoipa")]
impl<T: utoipa::ToSchema + ?Sized> SchemaOf<T> {
    pub fn __by_utoipa(self) -> Self {
        self.or(crate::spec::utoipa::schema_of::<T>)
    }
}

#[cfg(feature = "aide")]
impl<T: schemars::JsonSchema + ?Sized> SchemaOf<T> {
    pub fn __by_schemars(self) -> Self {
        self.or(crate::spec::aide::schema_of::<T>)
    }
}

pub trait NoSchema: Sized {
    fn __by_utoipa(self) -> Self {
        self
    }

    fn __by_schemars(self) -> Self {
        self
    }
}

impl<T: ?Sized> NoSchema for SchemaOf<T> {}
