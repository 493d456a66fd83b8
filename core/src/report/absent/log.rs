//! Stands in for `log` without the `tracing` feature.

#[inline]
pub(super) fn error_sent(_: &super::Sent<'_>) {}
