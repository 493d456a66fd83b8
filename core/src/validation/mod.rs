//! What is wrong with a request's fields, as pointers and messages without the rejected values.
//!
//! [`Violations`] converts from the reports of `validator` and `garde`, with the features of
//! those names, or `validator020` for validator 0.20. One field gives both `param` and `details.errors`:
//!
//! ```
//! use apifault::validation::{Violation, Violations};
//! use apifault::{ApiError, Pointer};
//!
//! #[derive(Debug, ApiError)]
//! #[api(status = 422)]
//! struct InvalidRequest(#[api(param, detail = "errors")] Violations);
//!
//! let age = Violation::new(Pointer::root().join("age"), "range", "must be at least 18");
//! let error = InvalidRequest(Violations::from_iter([age]));
//! assert_eq!(error.param(), Some("/age"));
//! ```
//!
//! # How exact the layer's pointer is
//!
//! The layer finds the field from what the framework says about a rejected body. Its pointer is the
//! right one or a parent of it, within these limits.
//!
//! - **serde** reports late inside a tagged enum, a flattened struct or a `try_from` type, so the
//!   pointer can be too high. A field that is missing deeper inside a tagged enum is put directly
//!   under the enum.
//! - **axum** gives only text, as in `path.to[0].field: complaint`. A map key with `.`, `[0]` or `: `
//!   in it can be misread. So can a type's own complaint about a whole form or a struct that is
//!   flattened into the top level, if it starts with a word and a colon, or quotes one of serde's
//!   after a colon. For JSON, `apifault::axum::keep_json` ends both faults.
//! - **actix-web** gives a line and a column for JSON, which are another document's if a type passes
//!   on a serde_json error of its own. A tagged enum that lacks a field is told from its parent by a
//!   key that ends in `type`, `kind` or `tag`.
//! - **In forms and parameters**, actix-web names only a field that is missing or repeated, and a query
//!   parameter that is unknown. A parameter with a bad value is named if no other could be meant.
//! - **axum 0.7** is like actix-web in forms and queries. If a route has several path parameters, it
//!   does not say which one a type such as `Uuid` has refused. The layer tells 0.7 from 0.8 by the route,
//!   or by the type of the request's or the response's body. If it is wrapped around a whole router, and
//!   middleware has changed both types, it assumes 0.8. It then takes the word before a colon in a type's
//!   own complaint for a form field's name. `Router::layer` avoids that.

#[cfg(feature = "garde")]
mod garde;
pub(crate) mod position;
pub(crate) mod serde_error;

#[cfg(feature = "validator")]
#[path = "."]
mod validator_0_21 {
    use ::validator;
    #[path = "validator.rs"]
    mod adapter;
}

#[cfg(feature = "validator020")]
#[path = "."]
mod validator_0_20 {
    use ::validator020 as validator;
    #[allow(clippy::duplicate_mod, reason = "each version compiles the one adapter")]
    #[path = "validator.rs"]
    mod adapter;
}

use std::fmt;

use apifault_runtime::Pointer;
use serde::de::value::StrDeserializer;
use serde::de::{Deserialize, Deserializer, Error};
use serde::ser::{Serialize, SerializeStruct, Serializer};
use serde_json::Value;

/// One field at fault. It serializes as `{pointer, code, message}`.
///
/// ```
/// use apifault::{Pointer, validation::Violation};
///
/// let age = Violation::new(Pointer::root().join("age"), "range", "must be at least 18");
/// assert_eq!(serde_json::json!(age)["pointer"], "/age");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Violation {
    pointer: Pointer,
    code: String,
    message: String,
}

impl Violation {
    /// `code` names the rule that was broken. All three are sent to the caller.
    #[must_use]
    pub fn new(pointer: Pointer, code: impl Into<String>, message: impl Into<String>) -> Self {
        Self { pointer, code: code.into(), message: message.into() }
    }

    /// Where the field is in the request's body.
    #[must_use]
    pub fn pointer(&self) -> &Pointer {
        &self.pointer
    }

    /// The rule that was broken.
    #[must_use]
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What the field should be.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }
}

impl Serialize for Violation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Violation", 3)?;
        object.serialize_field("pointer", &self.pointer)?;
        object.serialize_field("code", &self.code)?;
        object.serialize_field("message", &self.message)?;
        object.end()
    }
}

/// The fields at fault. It serializes as an array, and as a `param` it is the first pointer.
///
/// ```
/// use apifault::Pointer;
/// use apifault::validation::{Violation, Violations};
///
/// let empty = ["name", "city"].map(|field| Violation::new(Pointer::root().join(field), "required", "is empty"));
/// assert_eq!(Violations::from_iter(empty).as_slice()[1].pointer().as_str(), "/city");
/// ```
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Violations(Vec<Violation>);

impl Violations {
    /// Each violation, in order.
    #[must_use]
    pub fn as_slice(&self) -> &[Violation] {
        &self.0
    }
}

impl FromIterator<Violation> for Violations {
    fn from_iter<I: IntoIterator<Item = Violation>>(violations: I) -> Self {
        Self(violations.into_iter().collect())
    }
}

impl IntoIterator for Violations {
    type Item = Violation;
    type IntoIter = std::vec::IntoIter<Violation>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Serialize for Violations {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Violation {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let object = Value::deserialize(from)?;
        let text = |key| object[key].as_str().ok_or_else(|| Error::missing_field(key));
        let pointer = Pointer::deserialize(StrDeserializer::<D::Error>::new(text("pointer")?))?;
        Ok(Self::new(pointer, text("code")?, text("message")?))
    }
}

impl<'de> Deserialize<'de> for Violations {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        Vec::deserialize(from).map(Self::from_iter)
    }
}

/// The first violation, and how many more there are.
impl fmt::Display for Violations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some((first, rest)) = self.0.split_first() else { return f.write_str("no violations") };
        if !first.pointer.as_str().is_empty() {
            write!(f, "{}: ", first.pointer)?;
        }
        f.write_str(&first.message)?;
        if rest.is_empty() { Ok(()) } else { write!(f, " (and {} more)", rest.len()) }
    }
}

impl std::error::Error for Violations {}

/// Reports name the field `type` as `r#type`.
#[cfg(any(feature = "validator", feature = "validator020", feature = "garde"))]
fn field_name(identifier: &str) -> &str {
    identifier.strip_prefix("r#").unwrap_or(identifier)
}
