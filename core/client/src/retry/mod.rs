pub(super) mod attempts;
pub(super) mod budget;
pub(super) mod error;
pub(super) mod event;
pub(super) mod idempotency;
pub(super) mod policy;
pub(super) mod run;
