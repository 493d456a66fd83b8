//! What a response's headers say about its error.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use http::HeaderMap;

use super::values::{aws_name, seconds};
use crate::model::RateLimit;
use crate::model::headers::{
    RATE_LIMIT, RATE_REMAINING, RATE_RESET, REQUEST_ID, RETRY_AFTER_MS, SHOULD_RETRY,
};

/// In order of preference.
const ID_HEADERS: [&str; 6] = [
    REQUEST_ID,
    "request-id",
    "x-amzn-requestid",
    "x-amz-request-id",
    "x-github-request-id",
    "cf-ray",
];

#[derive(Default)]
pub(super) struct Hints<'a> {
    should_retry: Option<&'a str>,
    stripe_should_retry: Option<&'a str>,
    retry_after: Option<&'a str>,
    retry_after_ms: Option<&'a str>,
    date: Option<&'a str>,
    limit: Option<&'a str>,
    remaining: Option<&'a str>,
    reset: Option<&'a str>,
    aws_type: Option<&'a str>,
    ids: [Option<&'a str>; ID_HEADERS.len()],
}

impl<'a> Hints<'a> {
    /// One pass over the headers costs less than a look-up for each name.
    pub(super) fn new(headers: &'a HeaderMap) -> Self {
        let mut hints = Self::default();
        for (name, value) in headers {
            let slot = match name.as_str() {
                SHOULD_RETRY => &mut hints.should_retry,
                "stripe-should-retry" => &mut hints.stripe_should_retry,
                "retry-after" => &mut hints.retry_after,
                RETRY_AFTER_MS => &mut hints.retry_after_ms,
                "date" => &mut hints.date,
                RATE_LIMIT => &mut hints.limit,
                RATE_REMAINING => &mut hints.remaining,
                RATE_RESET => &mut hints.reset,
                "x-amzn-errortype" => &mut hints.aws_type,
                name => match ID_HEADERS.iter().position(|known| *known == name) {
                    Some(rank) => &mut hints.ids[rank],
                    None => continue,
                },
            };
            *slot =
                slot.or(value.to_str().ok().map(str::trim_ascii).filter(|text| !text.is_empty()));
        }
        hints
    }

    pub(super) fn should_retry(&self) -> Option<bool> {
        let answer = |text: &str| {
            [true, false]
                .into_iter()
                .find(|answer| text.eq_ignore_ascii_case(if *answer { "true" } else { "false" }))
        };
        self.should_retry.and_then(answer).or_else(|| answer(self.stripe_should_retry?))
    }

    pub(super) fn request_id(&self) -> Option<&'a str> {
        self.ids.into_iter().flatten().next()
    }

    pub(super) fn aws_code(&self) -> Option<&'a str> {
        self.aws_type.map(aws_name)
    }

    pub(super) fn wait(&self) -> Option<Duration> {
        let millis = self.retry_after_ms.and_then(seconds).map(|wait| wait / 1000);
        millis.or_else(|| {
            let text = self.retry_after?;
            seconds(text).or_else(|| Some(self.until(httpdate::parse_http_date(text).ok()?)))
        })
    }

    pub(super) fn wait_for_reset(&self) -> Option<Duration> {
        self.remaining.filter(|remaining| remaining.parse() == Ok(0_u64))?;
        Some(match self.parsed_reset()? {
            Reset::In(wait) => wait,
            Reset::At(time) => self.until(time),
        })
    }

    pub(super) fn rate_limit(&self) -> Option<RateLimit> {
        let (limit, remaining) = (self.limit?.parse().ok()?, self.remaining?.parse().ok()?);
        let reset = match self.parsed_reset()? {
            Reset::In(wait) => self.now().checked_add(wait)?,
            Reset::At(time) => time,
        };
        Some(RateLimit::new(limit, remaining, reset))
    }

    /// Most servers send Unix seconds, some the seconds that are left, a few Unix milliseconds.
    fn parsed_reset(&self) -> Option<Reset> {
        let reset = seconds(self.reset?)?;
        match reset.as_secs() {
            ..500_000_000 => Some(Reset::In(reset)),
            500_000_000..500_000_000_000 => UNIX_EPOCH.checked_add(reset).map(Reset::At),
            _ => UNIX_EPOCH.checked_add(reset / 1000).map(Reset::At),
        }
    }

    fn until(&self, time: SystemTime) -> Duration {
        time.duration_since(self.now()).unwrap_or_default()
    }

    /// The server's own clock, so that a skewed one here does not matter.
    fn now(&self) -> SystemTime {
        self.date
            .and_then(|date| httpdate::parse_http_date(date).ok())
            .unwrap_or_else(SystemTime::now)
    }
}

enum Reset {
    In(Duration),
    At(SystemTime),
}
