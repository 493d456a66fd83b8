//! Sending an error: the current request, the log event and the hook.

mod embedded;
#[cfg_attr(not(feature = "tracing"), path = "absent/log.rs")]
pub(crate) mod log;
mod reply;
#[cfg_attr(not(any(feature = "tower", feature = "actix")), path = "absent/request.rs")]
pub(crate) mod request;
pub(crate) mod sent;

pub use self::embedded::Embedded;
pub use self::reply::Reply;
use self::sent::Sent;
