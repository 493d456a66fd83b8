//! Stands in for `request` where no layer is compiled: there is never a current request.

use bytes::Bytes;
use http::Extensions;

use super::{Sent, log};
use crate::encode::{Resolved, Stamp};

pub(super) enum RequestId {}

impl RequestId {
    pub(super) fn stamp(&self) -> Stamp<'_> {
        match *self {}
    }

    pub(super) fn report(&self, _: &Sent<'_>) {
        match *self {}
    }

    pub(super) fn report_on_leaving(&self, _: &Sent<'_>, _: &mut Extensions) {
        match *self {}
    }
}

#[inline]
pub(super) fn with_current<R>(work: impl FnOnce(Option<&RequestId>) -> R) -> R {
    work(None)
}

#[inline]
pub(super) fn report_unscoped(
    _: &Resolved<'_>,
    _: Option<Bytes>,
    sent: Option<&Sent<'_>>,
    _: bool,
    _: &mut Extensions,
) {
    sent.inspect(|sent| log::error_sent(sent));
}

#[inline]
pub(super) fn keep_for_a_layer(_: &Bytes) -> Option<Bytes> {
    None
}
