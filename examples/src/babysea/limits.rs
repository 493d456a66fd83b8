//! What stands between a caller and the handlers: the rate limiter and the firewall.

use std::num::NonZeroU32;
use std::sync::Arc;

use apifault::RateLimit;
use axum::extract::{Request, State};
use axum::http::StatusCode;
use axum::http::header::USER_AGENT;
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};
use governor::clock::{Clock, MonotonicClock};
use governor::middleware::StateInformationMiddleware;
use governor::state::{InMemoryState, NotKeyed};
use governor::{Quota, RateLimiter};

use super::LimitError;
use crate::credentials::bearer;

type Limiter = RateLimiter<NotKeyed, InMemoryState, MonotonicClock, StateInformationMiddleware>;

pub struct Limiters {
    trial: Limiter,
    standard: Limiter,
    /// For the pages outside `/v1`, which test suites call in bulk.
    pages: Limiter,
}

impl Limiters {
    pub fn new() -> Arc<Self> {
        let limiter =
            |quota| RateLimiter::direct_with_clock(quota, MonotonicClock).with_middleware();
        let per_minute =
            |count| Quota::per_minute(NonZeroU32::new(count).unwrap_or(NonZeroU32::MIN));
        Arc::new(Self {
            trial: limiter(Quota::per_second(NonZeroU32::MIN)),
            standard: limiter(per_minute(60)),
            pages: limiter(per_minute(600_000)),
        })
    }
}

/// Puts the rate-limit headers on every response, and refuses a request over the limit.
pub async fn rate_limit(
    State(limiters): State<Arc<Limiters>>,
    request: Request,
    next: Next,
) -> Response {
    let limiter = match bearer(request.headers()) {
        _ if !request.uri().path().starts_with("/v1/") => &limiters.pages,
        Some("trial") => &limiters.trial,
        _ => &limiters.standard,
    };
    match limiter.check() {
        Ok(state) => {
            let (size, left) = (state.quota().burst_size().get(), state.remaining_burst_capacity());
            let until_full = state.quota().replenish_interval() * size.saturating_sub(left);
            let mut response = next.run(request).await;
            // An error that carries a limit of its own knows better.
            if !response.headers().contains_key("x-ratelimit-limit") {
                RateLimit::resetting_in(size.into(), left.into(), until_full)
                    .write_to(response.headers_mut());
            }
            response
        }
        Err(refusal) => {
            let wait = refusal.wait_time_from(MonotonicClock.now());
            let limit = RateLimit::resetting_in(refusal.quota().burst_size().get().into(), 0, wait);
            LimitError::RateLimitExceeded { wait, limit }.into_response()
        }
    }
}

/// The firewall has refused the request.
#[derive(utoipa::IntoResponses)]
#[response(status = 403, content_type = "text/plain")]
pub struct Blocked(String);

impl IntoResponse for Blocked {
    fn into_response(self) -> Response {
        (StatusCode::FORBIDDEN, self.0).into_response()
    }
}

/// Stands for a CDN in front of the service, so its answer has no envelope and no request id.
pub async fn firewall(request: Request, next: Next) -> Response {
    match request.headers().get(USER_AGENT) {
        Some(agent) if agent == "banned-crawler" => {
            Blocked("error code: 1010".to_owned()).into_response()
        }
        _ => next.run(request).await,
    }
}
