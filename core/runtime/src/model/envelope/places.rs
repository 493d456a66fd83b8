//! Where each part of an error lies in an envelope's body.
//!
//! The decoder, the schemas, the reference and the lock file all ask here, so that they agree with
//! each other and with what is sent.

use super::{Member, Members};
use crate::model::declared::const_text::same_text;

/// One step into a body.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Step {
    /// A member of an object.
    Key(&'static str),
    /// An item of an array.
    Position(usize),
    /// An item of an array that comes after an optional one, and so has no fixed position.
    Shifting,
}

/// A member that holds a value, and not other members.
#[derive(Debug, Clone)]
pub struct Place {
    /// For `FlatDetails`, the way to the object that they are in.
    pub path: Vec<Step>,
    /// What it holds.
    pub member: Member,
    /// The object that it is in, or nothing for an item of an array.
    pub object: Members,
    /// Whether it is sent as null when it is absent.
    pub is_nullable: bool,
}

pub(super) fn in_body(body: Members) -> Vec<Place> {
    let root =
        Place { path: Vec::new(), member: Member::Object(body), object: &[], is_nullable: false };
    let mut places = Vec::new();
    root.collect(&mut places);
    places
}

impl Place {
    fn collect(self, places: &mut Vec<Self>) {
        let inner = |step: Option<Step>, member, object| {
            let path = self.path.iter().copied().chain(step).collect();
            Self { path, member, object, is_nullable: false }
        };
        match self.member {
            Member::Object(object) | Member::OptionalObject(object) => {
                for &(key, member) in object {
                    let step = (!matches!(member, Member::FlatDetails)).then_some(Step::Key(key));
                    inner(step, member, object).collect(places);
                }
            }
            Member::ObjectInArray(object) => {
                inner(Some(Step::Position(0)), Member::Object(object), &[]).collect(places);
            }
            Member::Array(items) => {
                for (position, &item) in items.iter().enumerate() {
                    let is_fixed = items[..position].iter().all(|before| !is_optional(*before));
                    let step = if is_fixed { Step::Position(position) } else { Step::Shifting };
                    // Outside an object there is no place for keys.
                    if !matches!(item, Member::FlatDetails) {
                        inner(Some(step), item, &[]).collect(places);
                    }
                }
            }
            Member::OrNull(Member::FlatDetails) => {}
            Member::OrNull(&member) => Self { member, is_nullable: true, ..self }.collect(places),
            _ => places.push(self),
        }
    }
}

/// The place of the code. One that is always a string is the better to go by.
pub fn of_the_code(places: &[Place]) -> Option<&Place> {
    let readable = || places.iter().filter(|place| !place.path.contains(&Step::Shifting));
    (readable().find(|place| matches!(place.member, Member::Code)))
        .or_else(|| readable().find(|place| matches!(place.member, Member::CodeNumber)))
}

/// Whether a member of `object` has this key, so that a flat detail cannot have it.
pub const fn is_taken(mut object: Members, key: &str) -> bool {
    while let [(own, member), rest @ ..] = object {
        if !matches!(member, Member::FlatDetails) && same_text(own, key) {
            return true;
        }
        object = rest;
    }
    false
}

/// Whether some error is sent without the member.
pub fn is_optional(member: Member) -> bool {
    match member {
        Member::Param | Member::ParamPath | Member::ProviderErrors | Member::RequestId => true,
        Member::DocsUrl | Member::RetryAfterMs | Member::Computed(_) => true,
        Member::QueryParameter => true,
        Member::Details | Member::Detail(_) | Member::FlatDetails => true,
        Member::OptionalObject(members) => members.iter().all(|(_, inner)| is_optional(*inner)),
        _ => false,
    }
}
