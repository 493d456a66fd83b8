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
        let body =
            self.variant_layout.or(self.type_layout).map(|layout| Member::Object(layout.body));
        let found = match body.filter(|body| self.is_in(*body)) {
            Some(body) => find(body, self.body, Wanted::Detail(key)),
            // The server has chosen another envelope for this response.
            None => self.details.and_then(|json| find(Member::Details, json, Wanted::Detail(key))),
        };
        T::read(found.unwrap_or(b"null"))
    }

    /// Whether the code is where `body` says.
    fn is_in(self, body: Member) -> bool {
        find(body, self.body, Wanted::Code).is_some_and(|json| {
            json.trim_ascii() == self.code.as_bytes()
                || String::read(json).as_deref() == Some(self.code)
        })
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

#[derive(Clone, Copy)]
enum Wanted<'a> {
    Code,
    Detail(Option<&'a str>),
}

/// The JSON of what is wanted inside `json`, which starts with what `member` describes.
fn find<'a>(member: Member, json: &'a [u8], wanted: Wanted<'_>) -> Option<&'a [u8]> {
    let named = |name: &str| json::members(json).find(|(own, _)| own == name).map(|found| found.1);
    let in_first = |member| find(member, json.trim_ascii_start().strip_prefix(b"[")?, wanted);
    match (member, wanted) {
        (Member::Code | Member::CodeNumber, Wanted::Code) => Some(json),
        (Member::Details | Member::FlatDetails, Wanted::Detail(key)) => {
            key.map_or(Some(json), named)
        }
        (Member::Detail(own), Wanted::Detail(key)) => (key == Some(own)).then_some(json),
        (Member::OrNull(member), _) => find(*member, json, wanted),
        (Member::ObjectInArray(members), _) => in_first(Member::Object(members)),
        (Member::Array([first, ..]), _) => in_first(*first),
        (Member::Object(members) | Member::OptionalObject(members), _) => {
            members.iter().find_map(|&(name, member)| match (member, wanted) {
                // A detail that has another member's key was not sent.
                (Member::FlatDetails, Wanted::Detail(Some(key)))
                    if members.iter().any(|other| other.0 == key && key != name) =>
                {
                    None
                }
                (Member::FlatDetails, _) => find(member, json, wanted),
                _ => find(member, named(name)?, wanted),
            })
        }
        _ => None,
    }
}
