//! Stands in for `request` where no layer is compiled: there is never a current request.

use super::Sent;
use crate::encode::{Resolved, Stamp};

pub(super) enum RequestId {}

impl RequestId {
    pub(super) fn stamp(&self) -> Stamp<'_> {
        match *self {}
    }

    pub(super) fn call_hook(&self, _: &Sent<'_>) {
        match *self {}
    }
}

#[inline]
pub(super) fn with_current<R>(work: impl FnOnce(Option<&RequestId>) -> R) -> R {
    work(None)
}

#[inline]
pub(super) fn leave_for_a_layer(_: &Resolved<'_>, _: &mut http::Extensions) {}
