//! An error as a client reads it: its code, with the details as typed fields.

use serde::de::DeserializeOwned;

use crate::model::declared::Table;
use crate::model::envelope::{Layout, Member};
use crate::model::json;

/// An enum made by `#[api(decoded = Name)]`, for `RemoteError::decoded`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an enum of decoded errors",
    label = "use the name from `#[api(decoded = Name)]` on the error type"
)]
pub trait Decoded: Sized {
    #[doc(hidden)]
    fn __decode(received: Received<'_>) -> Option<Self>;
}

/// What a response holds, and what the types that have been passed say of its envelope.
#[doc(hidden)]
#[derive(Debug, Clone, Copy)]
pub struct Received<'a> {
    pub code: &'a str,
    body: &'a [u8],
    /// Where they were found without a description of the envelope.
    details: Option<&'a [u8]>,
    type_layout: Option<&'static Layout>,
    variant_layout: Option<&'static Layout>,
}

impl<'a> Received<'a> {
    #[cfg(feature = "client")]
    pub(crate) fn new(code: &'a str, body: &'a [u8], details: Option<&'a [u8]>) -> Self {
        Self { code, body, details, type_layout: None, variant_layout: None }
    }

    /// Steps into a variant of the type with this table. The outermost envelope wins.
    #[must_use]
    pub fn within(self, table: &Table, variant_layout: Option<&'static Layout>) -> Self {
        Self {
            type_layout: self.type_layout.or(Some(table.layout)),
            variant_layout: self.variant_layout.or(variant_layout),
            ..self
        }
    }

    /// One detail, or all for no `key`. One that is missing is read from `null`.
    #[must_use]
    pub fn detail<T: DecodedField>(self, key: Option<&str>) -> Option<T> {
        let layout = self.variant_layout.or(self.type_layout);
        let declared = layout.and_then(|layout| find(Member::Object(layout.body), self.body, key));
        T::read(declared.or_else(|| find(Member::Details, self.details?, key)).unwrap_or(b"null"))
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

/// The JSON of a detail inside `json`, which starts with what `member` describes.
fn find<'a>(member: Member, json: &'a [u8], key: Option<&str>) -> Option<&'a [u8]> {
    let named = |name: &str| json::members(json).find(|(own, _)| own == name).map(|found| found.1);
    match member {
        Member::Details | Member::FlatDetails => key.map_or(Some(json), named),
        Member::Detail(own) => (key == Some(own)).then_some(json),
        Member::OrNull(member) => find(*member, json, key),
        Member::ObjectInArray(members) => find_in_first(Member::Object(members), json, key),
        Member::Array([first, ..]) => find_in_first(*first, json, key),
        Member::Object(members) | Member::OptionalObject(members) => {
            members.iter().find_map(|&(name, member)| match member {
                // A detail that has another member's key was not sent.
                Member::FlatDetails
                    if members.iter().any(|other| Some(other.0) == key && other.0 != name) =>
                {
                    None
                }
                Member::FlatDetails => find(member, json, key),
                _ => find(member, named(name)?, key),
            })
        }
        _ => None,
    }
}

fn find_in_first<'a>(member: Member, array: &'a [u8], key: Option<&str>) -> Option<&'a [u8]> {
    find(member, array.trim_ascii_start().strip_prefix(b"[")?, key)
}
