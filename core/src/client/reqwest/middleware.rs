use std::io;
use std::time::Duration;

use apifault_client::interop::{give_up, set_repeatable, within};
use apifault_runtime::interop::headers::IDEMPOTENCY_KEY;
use http::{Extensions, HeaderValue};
use tokio::time::Instant;

use super::read::{self, Decoded, Reading};
use super::redirect::Watch;
use super::reqwest::{Request, Response};
use super::reqwest_middleware::{Error, Middleware, Next, RequestBuilder};
use super::unwatched::{Guess, with_receipt};
use super::{CallError, ResponseExt};
use crate::client::{
    Attempts, Decision, Decoder, Idempotency, RetryError, RetryPolicy, Retryable, StopReason,
};

/// A `reqwest-middleware` middleware that retries by a [`RetryPolicy`].
///
/// When it gives up, the caller gets the last response, body and all, or the last error. Use
/// [`send`] to learn why it gave up. Build the client with
/// [`watch_redirects`](super::watch_redirects), so that a redirected POST is never run twice.
///
/// An [`Idempotency`] in a request's extensions overrules its method and headers. That marks a POST
/// that only reads as safe to repeat:
///
/// ```
/// use apifault::client::Idempotency;
///
/// # fn example(client: reqwest_middleware::ClientWithMiddleware, url: &str) {
/// let search = client.post(url).body("red shoes").with_extension(Idempotency::Idempotent);
/// # }
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct RetryMiddleware {
    policy: RetryPolicy,
    decoder: Decoder,
    idempotency_keys: bool,
    inspect_success: bool,
}

/// In a request's extensions once the middleware has given up on it.
#[derive(Clone)]
struct GaveUp {
    attempts: Attempts,
    reason: StopReason,
    was_acted_on: bool,
}

impl RetryMiddleware {
    /// A middleware with the default decoder.
    pub fn new(policy: RetryPolicy) -> Self {
        Self { policy, decoder: Decoder::new(), idempotency_keys: false, inspect_success: false }
    }

    /// Decodes errors with this, to use a catalog say.
    pub fn decoder(mut self, decoder: Decoder) -> Self {
        self.decoder = decoder;
        self
    }

    /// Gives each request that is not idempotent a random `Idempotency-Key`, the same in all its
    /// attempts. Off by default: switch it on only if the server honours the header.
    pub fn idempotency_keys(mut self, enabled: bool) -> Self {
        self.idempotency_keys = enabled;
        self
    }

    /// Reads 2xx bodies too, to poll a pending 202 and to find a failed task. Off by default.
    pub fn inspect_success(mut self, enabled: bool) -> Self {
        self.inspect_success = enabled;
        self
    }

    async fn attempt(
        &self,
        sending: impl Future<Output = Result<Response, Error>>,
        timeout: Option<Duration>,
    ) -> Result<Response, Error> {
        let start = Instant::now();
        let timed_out =
            || Error::middleware(io::Error::new(io::ErrorKind::TimedOut, "the attempt timed out"));
        let response = within(timeout, sending).await.ok_or_else(timed_out)??;
        let left = timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
        let (mut response, reading) =
            read::examine(response, &self.decoder, self.inspect_success, left).await;
        match reading {
            // A 2xx that was cut short might have gone on to tell of a failure.
            _ if response.extensions().get::<Decoded>().is_some() => {}
            Reading::Broken => while response.chunk().await?.is_some() {},
            Reading::TimedOut => return Err(timed_out()),
            Reading::Undisturbed => {}
        }
        Ok(response)
    }
}

#[async_trait::async_trait]
impl Middleware for RetryMiddleware {
    async fn handle(
        &self,
        mut request: Request,
        extensions: &mut Extensions,
        next: Next<'_>,
    ) -> Result<Response, Error> {
        let marked = extensions.get::<Idempotency>().copied();
        let idempotency = |request: &Request| {
            marked.unwrap_or_else(|| Idempotency::of(request.method(), request.headers()))
        };
        let own_key = request.headers().get(IDEMPOTENCY_KEY);
        if self.idempotency_keys
            && own_key.is_none_or(|key| key.as_bytes().trim_ascii().is_empty())
            && idempotency(&request) == Idempotency::NotIdempotent
            && let Ok(key) = HeaderValue::try_from(uuid::Uuid::new_v4().to_string())
        {
            apifault_runtime::interop::headers::set(
                request.headers_mut(),
                http::HeaderName::from_static(IDEMPOTENCY_KEY),
                key,
            );
        }
        let is_idempotent = idempotency(&request) == Idempotency::Idempotent;
        let (mut attempts, start) = (self.policy.start(idempotency(&request)), Instant::now());
        let mut was_acted_on = false;
        loop {
            let spare = request.try_clone();
            let timeout = attempts.attempt(start.elapsed()).timeout();
            let (mut watch, mut guess) = (Watch::default(), Guess::default());
            extensions.remove::<GaveUp>();
            let outcome = if is_idempotent {
                self.attempt(watch.over(next.clone().run(request, extensions)), timeout).await
            } else {
                let sending = guess.over(next.clone().run(with_receipt(request), extensions));
                self.attempt(watch.over(sending), timeout).await
            };
            let may_be_redirected = || {
                let sent = spare.as_ref().filter(|_| !is_idempotent);
                sent.is_some_and(|sent| guess.was_redirected(sent.url(), outcome.as_ref().ok()))
            };
            was_acted_on |= watch.was_acted_on().unwrap_or_else(may_be_redirected);
            // Of two such middlewares on one client, only the inner one is told of a redirect.
            was_acted_on |= extensions.get::<GaveUp>().is_some_and(|inner| inner.was_acted_on);
            set_repeatable(&mut attempts, spare.is_some() && (is_idempotent || !was_acted_on));
            let decision = {
                let error: &dyn Retryable = match outcome.as_ref().map(|r| r.extensions().get()) {
                    Ok(None) => return outcome,
                    Ok(Some(Decoded(error))) => error,
                    Err(error) => error,
                };
                attempts.decide(error, start.elapsed())
            };
            let reason = match (decision, spare) {
                (Decision::Wait(wait), Some(spare)) => {
                    drop(outcome);
                    tokio::time::sleep(wait).await;
                    request = spare;
                    continue;
                }
                (Decision::Wait(_), None) => StopReason::NotReplayable,
                (Decision::Stop(reason), _) => reason,
            };
            extensions.insert(GaveUp { attempts, reason, was_acted_on });
            return outcome;
        }
    }
}

/// Sends a request, and turns every failure into an error that says why [`RetryMiddleware`] gave
/// up and after how many attempts.
///
/// ```
/// # #[tokio::main]
/// # async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await?;
/// # let url = format!("http://{}", listener.local_addr()?);
/// # let busy = async || (axum::http::StatusCode::SERVICE_UNAVAILABLE, [("retry-after-ms", "1")]);
/// # tokio::spawn(axum::serve(listener, axum::Router::new().fallback(busy)).into_future());
/// # let http = reqwest::Client::builder().no_proxy().build()?;
/// use apifault::client::{RetryPolicy, StopReason};
/// use apifault::reqwest::{RetryMiddleware, send};
///
/// let retries = RetryMiddleware::new(RetryPolicy::new());
/// let client = reqwest_middleware::ClientBuilder::new(http).with(retries).build();
///
/// // This server always answers 503.
/// let error = send(client.get(url)).await.unwrap_err();
/// assert_eq!((error.reason(), error.attempts()), (StopReason::Exhausted, 3));
/// # Ok(())
/// # }
/// ```
///
/// # Errors
///
/// If the last attempt got an error response or none.
pub async fn send(mut request: RequestBuilder) -> Result<Response, RetryError<CallError>> {
    let mut extensions = std::mem::take(request.extensions());
    let (client, request) = request.build_split();
    let sending = async {
        let response = client.execute_with_extensions(request?, &mut extensions).await?;
        Ok::<_, CallError>(response.error_for_api().await?)
    };
    let mut watch = Watch::default();
    let error = match watch.over(sending).await {
        Ok(response) => return Ok(response),
        Err(error) => error,
    };
    let gave_up = extensions.remove::<GaveUp>();
    let was_acted_on = watch.was_acted_on() == Some(true)
        || gave_up.as_ref().is_some_and(|gave_up| gave_up.was_acted_on);
    let error = if was_acted_on { error.after_redirect() } else { error };
    Err(match gave_up {
        Some(gave_up) => give_up(&gave_up.attempts, gave_up.reason, error),
        // The request could not be built, or the client has no such middleware.
        None => {
            let mut once = RetryPolicy::new().max_retries(0).start(Idempotency::Idempotent);
            let reason = match once.decide(&error, Duration::MAX) {
                Decision::Stop(reason) => reason,
                Decision::Wait(_) => StopReason::Exhausted,
            };
            give_up(&once, reason, error)
        }
    })
}
