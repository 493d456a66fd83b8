//! Whether an envelope sends a detail. It is `const`, because the derive's warning asks too.

use super::places::is_taken;
use super::{Member, Members};
use crate::model::declared::const_text::same_text;

/// What an envelope does with the detail of one key. A later one of these beats an earlier one.
#[derive(Debug, Clone, Copy)]
pub enum Fate {
    /// The envelope has no member for it.
    HasNoPlace,
    /// It would be flat, but a member of the envelope has its key.
    Hidden,
    /// It reaches the caller.
    Sent,
}

impl Fate {
    /// The fate of the detail `key` in `object`, at any depth.
    pub const fn in_object(object: Members, key: &str) -> Self {
        let (mut fate, mut members) = (Self::HasNoPlace, object);
        while let [(_, member), rest @ ..] = members {
            let own = match member {
                Member::FlatDetails if is_taken(object, key) => Self::Hidden,
                Member::FlatDetails => Self::Sent,
                _ => Self::in_member(*member, key),
            };
            (fate, members) = (fate.or(own), rest);
        }
        fate
    }

    const fn in_member(member: Member, key: &str) -> Self {
        match member {
            Member::Details | Member::GrpcDetails => Self::Sent,
            Member::Detail(own) if same_text(own, key) => Self::Sent,
            Member::OrNull(inner) => Self::in_member(*inner, key),
            Member::Array(mut items) => {
                let mut fate = Self::HasNoPlace;
                while let [item, rest @ ..] = items {
                    (fate, items) = (fate.or(Self::in_member(*item, key)), rest);
                }
                fate
            }
            Member::Object(object)
            | Member::OptionalObject(object)
            | Member::ObjectInArray(object) => Self::in_object(object, key),
            _ => Self::HasNoPlace,
        }
    }

    const fn or(self, other: Self) -> Self {
        if other as u8 > self as u8 { other } else { self }
    }
}
