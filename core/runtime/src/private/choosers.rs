//! Calls the function that a key such as `status_with` names, if its slot is the one to fill.

use std::borrow::Cow;

use super::fields::{StatusField, code, retryable, status};
use crate::model::declared::Slot;

pub fn retryable_if<T: ?Sized>(slot: &mut Slot<'_, '_, '_>, error: &T, condition: fn(&T) -> bool) {
    if let Slot::Condition(_) = slot {
        retryable(slot, Some(&condition(error)));
    }
}

pub fn status_with<T, S: StatusField>(slot: &mut Slot<'_, '_, '_>, error: &T, choose: fn(&T) -> S) {
    if let Slot::Status(_) = slot {
        status(slot, Some(&choose(error)));
    }
}

pub fn code_with<'e, T>(slot: &mut Slot<'e, '_, '_>, error: &'e T, choose: fn(&'e T) -> &'e str) {
    if let Slot::Code(_) = slot {
        code(slot, Some(choose(error)));
    }
}

pub fn message_with<'e, T, M: Into<Cow<'e, str>>>(
    slot: &mut Slot<'_, '_, '_>,
    error: &'e T,
    choose: fn(&'e T) -> M,
) {
    if let Slot::Message(out) = slot {
        out.text(&choose(error).into());
    }
}
