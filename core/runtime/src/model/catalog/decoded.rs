//! An error as a client reads it: its code, with the details as typed fields.

use std::borrow::Cow;

use serde::de::DeserializeOwned;

use crate::model::declared::{Row, Table};
use crate::model::envelope::Layout;
use crate::model::json;

/// An enum made by `#[api(decoded = Name)]`, for `RemoteError::decoded`.
///
/// ```
/// # #[cfg(feature = "client")] {
/// use apifault::{ApiError, client::RemoteError};
///
/// #[derive(Debug, ApiError)]
/// #[api(decoded = Refusal, status = 402)]
/// enum ShopError {
///     NoCredit { #[api(detail)] needed: u32 },
/// }
///
/// let error = RemoteError::from_response(&ShopError::NoCredit { needed: 5 }.to_response()).unwrap();
/// assert!(matches!(error.decoded(), Some(Refusal::NoCredit { needed: 5 })));
/// # }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an enum of decoded errors",
    label = "use the name from `#[api(decoded = Name)]` on the error type"
)]
pub trait Decoded: Sized {
    #[doc(hidden)]
    fn __decode(received: Received<'_>) -> Option<Self>;
}

/// A response, as a client can read it.
pub trait ReceivedBody {
    /// The code, if the body is in `layout`.
    fn code_in(&self, layout: &Layout) -> Option<String>;

    /// The code that was found without a description of the envelope.
    fn guessed_code(&self) -> Option<&str>;

    /// The JSON of the details: by `layout` if the body is in that, and else as they were guessed.
    fn details(&self, layout: Option<&Layout>) -> Option<Cow<'_, [u8]>>;
}

/// A response, and what the types that have been passed say of its envelope.
#[derive(Clone, Copy)]
#[allow(missing_debug_implementations, reason = "only generated code handles it")]
pub struct Received<'a> {
    body: &'a dyn ReceivedBody,
    type_layout: Option<&'static Layout>,
    variant_layout: Option<&'static Layout>,
}

impl<'a> Received<'a> {
    /// Before any type has been passed.
    pub fn new(body: &'a dyn ReceivedBody) -> Self {
        Self { body, type_layout: None, variant_layout: None }
    }

    /// Steps into a `transparent` variant of the type with this table. The outermost envelope wins.
    #[must_use]
    pub fn within(self, table: &Table, variant_layout: Option<&'static Layout>) -> Self {
        Self {
            type_layout: self.type_layout.or(Some(table.layout)),
            variant_layout: self.variant_layout.or(variant_layout),
            ..self
        }
    }

    /// Steps into the type's other variants, of which the one that was sent may have its own envelope.
    #[must_use]
    pub fn among_rows(self, table: &Table) -> Self {
        let has_its_code = |row: &&Row| {
            row.layout.and_then(|own| self.body.code_in(own)).is_some_and(|code| code == row.code)
        };
        self.within(table, table.rows.iter().find(has_its_code).and_then(|row| row.layout))
    }

    /// Empty if there is none.
    #[must_use]
    pub fn code(self) -> Cow<'a, str> {
        let declared = self.layout().and_then(|layout| self.body.code_in(layout));
        declared.map_or(self.body.guessed_code().unwrap_or_default().into(), Cow::from)
    }

    /// One detail, or all for no `key`. One that is missing is read from `null`.
    #[must_use]
    pub fn detail<T: DecodedField>(self, key: Option<&str>) -> Option<T> {
        let details = self.body.details(self.layout());
        match (key, details.as_deref()) {
            (None, Some(whole)) => T::read(whole),
            // An envelope that takes the details apart leaves no trace of an empty map.
            (None, None) => T::read(b"null").or_else(|| T::read(b"{}")),
            (Some(key), details) => {
                let found = json::members(details.unwrap_or_default()).find(|(own, _)| own == key);
                T::read(found.map_or(b"null", |(_, value)| value))
            }
        }
    }

    fn layout(self) -> Option<&'static Layout> {
        self.variant_layout.or(self.type_layout)
    }
}

#[doc(hidden)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read by a client",
    label = "with `decoded`, a `detail` or `details` field must implement `serde::Deserialize`"
)]
pub trait DecodedField: Sized {
    fn read(json: &[u8]) -> Option<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: DeserializeOwned> DecodedField for T {
    fn read(json: &[u8]) -> Option<Self> {
        T::deserialize(&mut serde_json::Deserializer::from_slice(json)).ok()
    }
}
