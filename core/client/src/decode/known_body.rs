//! Reads a body whose envelope is known.

use std::borrow::Cow;

use apifault_runtime::envelope::Member;
use apifault_runtime::interop::envelope::{Place, Step, is_optional, is_taken, of_the_code};
use apifault_runtime::interop::json;
use serde_json::Value;

/// A body that has the members of an envelope.
#[derive(Clone, Copy)]
pub(crate) struct KnownBody<'a> {
    places: &'a [Place],
    json: &'a [u8],
}

impl<'a> KnownBody<'a> {
    /// `None` unless each member that is always sent is there, and holds what it must.
    pub(crate) fn new(places: &'a [Place], json: &'a [u8]) -> Option<Self> {
        let body = Self { places, json };
        let mut certain = places
            .iter()
            .filter(|place| !is_optional(place.member) && !place.path.contains(&Step::Shifting))
            .peekable();
        let is_there =
            |place: &Place| body.at(&place.path).is_some_and(|json| fits(place.member, json));
        (certain.peek().is_some() && certain.all(is_there)).then_some(body)
    }

    pub(crate) fn code(self) -> Option<String> {
        let json = self.at(&of_the_code(self.places)?.path)?;
        serde_json::from_slice(json).ok().or_else(|| String::from_utf8(json.to_vec()).ok())
    }

    /// The JSON of the first member for which `is_it` holds, unless that is absent.
    pub(crate) fn find(self, is_it: impl Fn(Member) -> bool) -> Option<&'a [u8]> {
        self.places.iter().filter(|place| is_it(place.member)).find_map(|place| self.value(place))
    }

    /// The JSON of the details, put together again if the envelope has taken them apart.
    pub(crate) fn details(self) -> Option<Cow<'a, [u8]>> {
        if let Some(whole) = self.find(|member| matches!(member, Member::Details)) {
            return Some(whole.into());
        }
        let mut members: Vec<(String, &[u8])> = Vec::new();
        for place in self.places {
            match (place.member, self.value(place)) {
                (Member::Detail(key), Some(value)) => members.push((key.to_owned(), value)),
                (Member::FlatDetails, Some(object)) => members
                    .extend(json::members(object).filter(|(key, _)| !is_taken(place.object, key))),
                _ => {}
            }
        }
        let (mut object, mut seen) = (vec![b'{'], std::collections::HashSet::new());
        for (key, value) in members.iter().filter(|(key, _)| seen.insert(key)) {
            json::separate(&mut object);
            json::key(&mut object, key);
            object.extend_from_slice(value);
        }
        object.push(b'}');
        (!members.is_empty()).then_some(object.into())
    }

    /// Whether the body has no member at its top that the envelope lacks.
    pub(crate) fn has_nothing_else(self) -> bool {
        json::members(self.json).all(|(key, _)| {
            self.places.iter().any(|place| match place.path.first() {
                Some(step) => matches!(step, Step::Key(own) if *own == key),
                None => true,
            })
        })
    }

    fn value(self, place: &Place) -> Option<&'a [u8]> {
        self.at(&place.path).filter(|json| !(place.is_nullable && *json == b"null"))
    }

    fn at(self, path: &[Step]) -> Option<&'a [u8]> {
        path.iter().try_fold(self.json, |json, step| {
            let inner = match *step {
                Step::Key(key) => json::members(json).find(|(own, _)| own == key)?.1,
                Step::Position(position) => crate::raw_json::items_in(json).nth(position)?,
                Step::Shifting => return None,
            };
            Some(inner.trim_ascii())
        })
    }
}

fn fits(member: Member, json: &[u8]) -> bool {
    let is =
        |constant: Value| serde_json::from_slice(json).is_ok_and(|sent: Value| sent == constant);
    let (is_text, is_number) =
        (json.starts_with(b"\""), json.first().is_some_and(u8::is_ascii_digit));
    match member {
        Member::Text(text) => is_text && is(text.into()),
        Member::Number(number) => json == number.to_string().as_bytes(),
        Member::Bool(flag) => json == flag.to_string().as_bytes(),
        Member::Null => json == b"null",
        Member::Retryable => matches!(json, b"true" | b"false"),
        Member::Status => is_number,
        Member::CodeNumber => is_number || is_text,
        Member::GrpcDetails => json.starts_with(b"["),
        _ => is_text,
    }
}
