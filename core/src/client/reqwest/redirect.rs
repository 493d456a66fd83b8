//! Tells whether a request has had its effect before a redirect, so that it is not sent again.
//!
//! After a 301, 302 or 303 the server has acted, and a failure is that of the GET which followed.
//! After a 307 or 308 it has not. reqwest follows both out of a middleware's sight, and the final
//! URL tells nothing: it can be the first one, or be changed by another middleware. Two things show:
//!
//! - At each redirect reqwest's future wakes its own task and yields.
//! - It lets go of the body when it turns to a GET, and keeps it otherwise.
//!
//! Where these leave doubt, the answer is that the request may have had its effect.

use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Wake, Waker};
use std::thread::{self, ThreadId};

use bytes::Bytes;
use reqwest::{Body, Request, Url};

/// A longer body may still be on its way out when the redirect comes, and so seem to have been kept.
const MAX_TELLING_BODY_BYTES: usize = 16 * 1024;

#[derive(Default)]
pub(super) struct Watch {
    /// Shared with the body's bytes, for as long as anything has them.
    in_body: Arc<()>,
    /// Shared with each copy of the request, which would keep the body too.
    in_copies: Arc<()>,
    has_hopped: bool,
    may_have_lost_the_body: bool,
    has_left_the_task: bool,
}

#[derive(Clone)]
struct Mark(#[expect(dead_code, reason = "only its count is read")] Arc<()>);

struct MarkedBody(Body, #[expect(dead_code, reason = "only its count is read")] Arc<()>);

impl AsRef<[u8]> for MarkedBody {
    fn as_ref(&self) -> &[u8] {
        self.0.as_bytes().unwrap_or_default()
    }
}

impl Watch {
    /// The same request with both marks on it. `None` if it has no bytes to mark.
    pub(super) fn marked(&mut self, request: &Request) -> Option<Request> {
        let bytes = request.body()?.as_bytes().filter(|bytes| !bytes.is_empty())?;
        self.may_have_lost_the_body = bytes.len() > MAX_TELLING_BODY_BYTES;
        // Only the `http` type lets extensions be set.
        let mut copy = http::Request::<Body>::try_from(request.try_clone()?).ok()?;
        copy.extensions_mut().insert(Mark(Arc::clone(&self.in_copies)));
        let copy = copy.map(|body| Bytes::from_owner(MarkedBody(body, Arc::clone(&self.in_body))));
        let mut marked = Request::try_from(copy).ok()?;
        marked.url_mut().clone_from(request.url());
        Some(marked)
    }

    pub(super) async fn over<F: Future>(&mut self, sending: F) -> F::Output {
        let mut sending = pin!(sending);
        let mut copies = Arc::strong_count(&self.in_copies);
        poll_fn(|cx| {
            self.has_left_the_task |= copies != Arc::strong_count(&self.in_copies);
            let (waker, thread) = (cx.waker().clone(), thread::current().id());
            let spy = Arc::new(Spy { waker, thread, was_woken_here: AtomicBool::new(false) });
            let poll = sending.as_mut().poll(&mut Context::from_waker(&Arc::clone(&spy).into()));
            if poll.is_pending() {
                self.has_hopped |= spy.was_woken_here.load(Ordering::Relaxed);
                self.may_have_lost_the_body |= self.has_hopped
                    && (Arc::strong_count(&self.in_body) == 1
                        || Arc::strong_count(&self.in_copies) > 1);
            }
            copies = Arc::strong_count(&self.in_copies);
            poll
        })
        .await
    }

    /// `answered` is the URL of the response, if there was one.
    pub(super) fn may_have_had_its_effect(&self, sent: &Url, answered: Option<&Url>) -> bool {
        if self.has_hopped {
            return self.may_have_lost_the_body;
        }
        // A middleware that sends from another task hides the signs. A query may have been signed.
        answered.is_some_and(|answered| {
            (answered.origin(), answered.path()) != (sent.origin(), sent.path())
                || self.has_left_the_task && answered.query() != sent.query()
        })
    }
}

/// Notes a wake from the polling thread. It is read right after the poll, so that was during it.
struct Spy {
    waker: Waker,
    thread: ThreadId,
    was_woken_here: AtomicBool,
}

impl Wake for Spy {
    fn wake(self: Arc<Self>) {
        self.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        if thread::current().id() == self.thread {
            self.was_woken_here.store(true, Ordering::Relaxed);
        }
        self.waker.wake_by_ref();
    }
}
