//! What this crate offers the adapters in `apifault`.
//!
//! This is not for users, and may change in any release: that crate pins this one with `=`.

pub use crate::answer::{Answer, Verdict};
pub use crate::coded::coded;
pub use crate::decode::{Origin, Rules, may_be_xml_error};
pub use crate::excerpt::origins_only;
#[cfg(feature = "tokio")]
pub use crate::retry::run::within;
use crate::{Attempts, RetryError, StopReason};

/// Says whether the request can be sent again at all, whatever the next error allows.
pub fn set_repeatable(attempts: &mut Attempts, can_repeat: bool) {
    attempts.can_repeat = can_repeat;
}

/// The error of a call that ends here.
pub fn give_up<E>(attempts: &Attempts, reason: StopReason, last: E) -> RetryError<E> {
    attempts.stopped(reason, Some(last))
}
