//! Guesses whether a request was redirected, on a client without `watch_redirects`.
//!
//! An answer from another URL shows it. A redirect to the same URL, or to one that gives no answer,
//! has one sign, which reqwest does not promise: its future wakes its own task and yields.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Wake, Waker};
use std::thread::{self, ThreadId};

use http::Version;

use super::reqwest::{Body, Request, Response, Url};

scoped_tls::scoped_thread_local!(static IS_HANDED_OVER: Cell<bool>);

#[derive(Default)]
pub(super) struct Guess {
    /// reqwest has taken the request, in this task. Until then, only a middleware can yield.
    is_handed_over: Cell<bool>,
    has_yielded: bool,
}

impl Guess {
    pub(super) async fn over<F: Future>(&mut self, sending: F) -> F::Output {
        // Or tokio would make it yield whenever its task has much to do.
        let mut sending = pin!(tokio::task::unconstrained(sending));
        poll_fn(move |cx| {
            let (waker, thread) = (cx.waker().clone(), thread::current().id());
            let spy = Arc::new(Spy { waker, thread, was_woken_here: AtomicBool::new(false) });
            let poll = IS_HANDED_OVER.set(&self.is_handed_over, || {
                sending.as_mut().poll(&mut Context::from_waker(&Arc::clone(&spy).into()))
            });
            self.has_yielded |= poll.is_pending()
                && self.is_handed_over.get()
                && spy.was_woken_here.load(Ordering::Relaxed);
            poll
        })
        .await
    }

    pub(super) fn was_redirected(&self, sent: &Url, answer: Option<&Response>) -> bool {
        let Some(answer) = answer else { return self.has_yielded };
        let url = answer.url();
        if (url.origin(), url.path()) != (sent.origin(), sent.path()) {
            true
        } else if url.query() != sent.query() {
            // An inner middleware may have changed the query. So this counts as a redirect only
            // after a yield, or if a yield could not have been seen.
            self.has_yielded || !self.is_handed_over.get()
        } else {
            // Calls that share a connection may wake each other, and a plain 429 must be retried.
            self.has_yielded && answer.version() < Version::HTTP_2
        }
    }
}

/// In a request's own extensions, which end when reqwest takes the request apart to send it.
#[derive(Clone)]
struct Receipt;

impl Drop for Receipt {
    fn drop(&mut self) {
        if IS_HANDED_OVER.is_set() {
            IS_HANDED_OVER.with(|is_handed_over| is_handed_over.set(true));
        }
    }
}

/// The same request, made to tell a [`Guess`] when it is handed over.
pub(super) fn with_receipt(mut request: Request) -> Request {
    // Only the `http` type lets extensions be set, and the way there and back is lossy.
    let copy = request.try_clone().and_then(|copy| {
        let mut copy = http::Request::<Body>::try_from(copy).ok()?;
        copy.extensions_mut().insert(Receipt);
        Request::try_from(copy).ok()
    });
    let Some(mut copy) = copy else { return request };
    copy.url_mut().clone_from(request.url());
    *copy.body_mut() = request.body_mut().take();
    copy
}

/// Notes a yield: a wake by reference from the polling thread, read right after the poll.
struct Spy {
    waker: Waker,
    thread: ThreadId,
    was_woken_here: AtomicBool,
}

impl Wake for Spy {
    fn wake(self: Arc<Self>) {
        self.waker.wake_by_ref();
    }

    fn wake_by_ref(self: &Arc<Self>) {
        if thread::current().id() == self.thread {
            self.was_woken_here.store(true, Ordering::Relaxed);
        }
        self.waker.wake_by_ref();
    }
}
