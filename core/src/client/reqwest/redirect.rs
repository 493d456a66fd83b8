//! Tells whether the server has acted on a request before a redirect, so that it is not sent again.
//!
//! After a 301, 302 or 303 the server has acted, and a failure is that of the GET which followed.
//! After a 307 or 308 it has not. reqwest follows both out of a middleware's sight, and tells only
//! the client's redirect policy.

use std::cell::Cell;
use std::future::poll_fn;
use std::pin::pin;

use http::StatusCode;

use super::reqwest::redirect::Policy;

scoped_tls::scoped_thread_local!(static WATCH: Watch);

/// Wraps a redirect policy, so that [`RetryMiddleware`](super::RetryMiddleware) and
/// [`send`](super::send) see each redirect and its status. `policy` still decides what is followed.
///
/// A POST is then never sent again after a 301, 302 or 303, which mean that the server has acted.
/// After a 307 or 308 it is retried as if there had been no redirect.
///
/// ```
/// use apifault::client::RetryPolicy;
/// use apifault::reqwest::{RetryMiddleware, watch_redirects};
/// use reqwest::redirect::Policy;
///
/// let http = reqwest::Client::builder().redirect(watch_redirects(Policy::default())).build()?;
/// let client = reqwest_middleware::ClientBuilder::new(http)
///     .with(RetryMiddleware::new(RetryPolicy::new()))
///     .build();
/// # Ok::<(), reqwest::Error>(())
/// ```
///
/// After a 301, 302 or 303, the `failure_kind()` of `send`'s error is never `NotSent` or `Declared`, so a
/// retry loop around it does not repeat the POST either.
///
/// # Without it
///
/// A POST that gets a plain 429 is still retried. One whose answer came from another URL is not, even after
/// a 307 or 308, because the middleware cannot see the status.
///
/// A redirect to the same URL, or to one that gives no answer, shows only in the way that reqwest's future
/// yields. reqwest does not promise that, and for the same URL the middleware goes by it only on HTTP/1. On
/// HTTP/2, a POST that is redirected to its own URL can run twice.
///
/// # With other middleware, or another retry loop
///
/// An inner middleware is one that is added after `RetryMiddleware`. If it changes a POST's host or path, or
/// on HTTP/1 yields after it has sent the POST, that looks like a redirect, and the POST is not repeated. Add
/// such a middleware before `RetryMiddleware`.
///
/// An inner middleware that sends from another task hides a redirect to the same URL. The policy's runners,
/// backon and tower see only the last error, unless they call `send`. Give all of these a client with
/// `Policy::none()`.
#[must_use]
pub fn watch_redirects(policy: Policy) -> Policy {
    Policy::custom(move |attempt| {
        if WATCH.is_set() {
            WATCH.with(|watch| watch.record(attempt.status()));
        }
        policy.redirect(attempt)
    })
}

/// What [`watch_redirects`] has reported of one attempt.
#[derive(Default)]
pub(super) struct Watch {
    was_acted_on: Cell<Option<bool>>,
}

impl Watch {
    /// A policy is not told whose redirect it has, so it reports to the attempt that is being polled.
    pub(super) async fn over<F: Future>(&mut self, sending: F) -> F::Output {
        let mut sending = pin!(sending);
        poll_fn(move |cx| WATCH.set(self, || sending.as_mut().poll(cx))).await
    }

    /// `None` if there was no redirect, or the client's policy is not watched.
    pub(super) fn was_acted_on(&self) -> Option<bool> {
        self.was_acted_on.get()
    }

    fn record(&self, status: StatusCode) {
        let has_only_moved =
            matches!(status, StatusCode::TEMPORARY_REDIRECT | StatusCode::PERMANENT_REDIRECT);
        self.was_acted_on.set(Some(self.was_acted_on() == Some(true) || !has_only_moved));
    }
}
