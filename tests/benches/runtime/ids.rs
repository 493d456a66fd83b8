//! The two kinds of request id that the baselines make.

use std::sync::atomic::{AtomicU64, Ordering};

use http::Request;
pub use tower_http::request_id::MakeRequestUuid as Uuid;
use tower_http::request_id::{MakeRequestId, RequestId};

/// The cheapest id there is. Unlike ours, it can be guessed and it repeats after a restart.
#[derive(Clone, Default)]
pub struct Counter;

impl MakeRequestId for Counter {
    fn make_request_id<B>(&mut self, _: &Request<B>) -> Option<RequestId> {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Some(RequestId::new(NEXT.fetch_add(1, Ordering::Relaxed).into()))
    }
}
