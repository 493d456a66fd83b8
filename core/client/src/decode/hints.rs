//! What a response's headers say about its error.

use std::time::{Duration, SystemTime, UNIX_EPOCH};

use apifault_runtime::RateLimit;
use http::{HeaderMap, HeaderValue};

use super::known::headers::{
    self as known, ALLOWANCE, ALLOWANCE_PARAMETERS, ALLOWANCE_PREFIXES, CALLERS_IDS, ID_ENDINGS,
    PREFERRED_IDS,
};
use super::values::{date, seconds, span, unqualified};

/// What a header is for. `known::headers` has the names.
#[derive(Clone, Copy)]
pub(crate) enum Hint {
    Date,
    ShouldRetry,
    OtherShouldRetry,
    RetryAfter,
    RetryAfterMs,
    OtherRetryAfterMs,
    LegacyCode,
    QualifiedCode,
    Code,
    ProxyId,
}

pub(super) struct Hints<'a> {
    headers: &'a HeaderMap,
    values: [Option<&'a str>; Hint::ProxyId as usize + 1],
    /// With its rank.
    request_id: Option<(usize, &'a str)>,
    /// Some header tells of a rate limit.
    pub(super) has_allowance: bool,
}

impl<'a> Hints<'a> {
    /// One pass over the headers costs less than a look-up for each name.
    pub(super) fn new(headers: &'a HeaderMap) -> Self {
        let mut hints =
            Self { headers, values: Default::default(), request_id: None, has_allowance: false };
        for (name, value) in headers {
            let name = name.as_str();
            if let Some(hint) = known::named(name) {
                let slot = &mut hints.values[hint as usize];
                *slot = slot.or_else(|| text(value));
            } else if ID_ENDINGS.iter().any(|ending| name.ends_with(ending)) {
                let is_callers = CALLERS_IDS.iter().any(|ending| name.ends_with(ending));
                let other = PREFERRED_IDS.len() + usize::from(is_callers);
                let rank = PREFERRED_IDS.iter().position(|known| *known == name).unwrap_or(other);
                if hints.request_id.is_none_or(|(best, _)| rank < best) {
                    hints.request_id = text(value).map(|id| (rank, id)).or(hints.request_id);
                }
            } else if name == ALLOWANCE
                || ALLOWANCE_PREFIXES.iter().any(|start| name.starts_with(start))
            {
                hints.has_allowance = true;
            }
        }
        hints
    }

    pub(super) fn get(&self, hint: Hint) -> Option<&'a str> {
        self.values[hint as usize]
    }

    pub(super) fn named(&self, name: &str) -> Option<&'a str> {
        self.headers.get_all(name).iter().find_map(text)
    }

    pub(super) fn should_retry(&self) -> Option<bool> {
        let answer = |hint| {
            let text = self.get(hint)?;
            [("true", true), ("false", false)]
                .into_iter()
                .find(|word| text.eq_ignore_ascii_case(word.0))
        };
        Some(answer(Hint::ShouldRetry).or_else(|| answer(Hint::OtherShouldRetry))?.1)
    }

    pub(super) fn request_id(&self) -> Option<&'a str> {
        Some(self.request_id?.1)
    }

    /// A code that beats the body's.
    pub(super) fn overriding_code(&self) -> Option<&'a str> {
        let legacy = self.get(Hint::LegacyCode).and_then(|text| Some(text.split_once(';')?.0));
        [legacy, self.get(Hint::QualifiedCode).map(unqualified)]
            .into_iter()
            .flatten()
            .find(|code| !code.is_empty())
    }

    /// Each wait that the headers state, in order of preference.
    pub(super) fn waits(&self) -> [Option<Duration>; 3] {
        let millis = |hint| Some(seconds(self.get(hint)?)? / 1000);
        let standard = self
            .get(Hint::RetryAfter)
            .and_then(|text| seconds(text).or_else(|| Some(self.until(date(text)?))));
        [millis(Hint::RetryAfterMs), standard, millis(Hint::OtherRetryAfterMs)]
    }

    /// The time until every allowance that is spent has been renewed.
    pub(super) fn wait_for_reset(&self) -> Option<Duration> {
        if !self.has_allowance {
            return None;
        }
        let is_spent = |remaining: &str| {
            let number = remaining.split([',', ';']).next().unwrap_or_default();
            seconds(number.trim()).is_some_and(|left| left.is_zero())
        };
        let in_pairs = self.headers.keys().filter_map(|name| {
            let (before, after) = name.as_str().split_once("remaining")?;
            let is_known = ALLOWANCE_PREFIXES.iter().any(|start| before.starts_with(start));
            (is_known && is_spent(self.named(name.as_str())?))
                .then(|| self.named(&format!("{before}reset{after}")))?
        });
        let in_one = self.headers.get_all(ALLOWANCE).iter().filter_map(text).flat_map(|header| {
            // One form has an item for each policy, and the other one policy in all.
            header.split(',').chain(Some(header).filter(|all| !all.contains(';'))).filter_map(
                |policy| {
                    let parameter = |name| {
                        policy
                            .split([',', ';'])
                            .find_map(|part| part.trim().strip_prefix(name)?.strip_prefix('='))
                    };
                    let spent = ALLOWANCE_PARAMETERS
                        .iter()
                        .find(|(remaining, _)| parameter(*remaining).is_some_and(is_spent));
                    parameter(spent?.1)
                },
            )
        });
        let wait = |text| match reset(text)? {
            Reset::In(wait) => Some(wait),
            Reset::At(time) => Some(self.until(time)),
        };
        in_pairs.chain(in_one).filter_map(wait).max()
    }

    pub(super) fn rate_limit(&self) -> Option<RateLimit> {
        ALLOWANCE_PREFIXES.iter().filter(|_| self.has_allowance).find_map(|start| {
            let part = |name| self.named(&format!("{start}{name}"));
            let reset = match reset(part("reset")?)? {
                Reset::In(wait) => self.now().checked_add(wait)?,
                Reset::At(time) => time,
            };
            Some(RateLimit::new(count(part("limit")?)?, count(part("remaining")?)?, reset))
        })
    }

    fn until(&self, time: SystemTime) -> Duration {
        time.duration_since(self.now()).unwrap_or_default()
    }

    /// The server's own clock, so that a skewed one here does not matter.
    fn now(&self) -> SystemTime {
        self.get(Hint::Date).and_then(date).unwrap_or_else(SystemTime::now)
    }
}

fn text(value: &HeaderValue) -> Option<&str> {
    value.to_str().ok().map(str::trim_ascii).filter(|text| !text.is_empty())
}

/// A number of requests. It may have a fraction, or a policy after it.
fn count(text: &str) -> Option<u64> {
    let number = text.split([',', ';']).next()?.trim();
    number.parse().ok().or_else(|| Some(seconds(number)?.as_secs()))
}

enum Reset {
    In(Duration),
    At(SystemTime),
}

/// Most servers send Unix seconds, some the seconds that are left, a few Unix milliseconds.
fn reset(text: &str) -> Option<Reset> {
    let Some(reset) = seconds(text) else {
        return span(text).map(Reset::In).or_else(|| date(text).map(Reset::At));
    };
    match reset.as_secs() {
        ..500_000_000 => Some(Reset::In(reset)),
        500_000_000..500_000_000_000 => UNIX_EPOCH.checked_add(reset).map(Reset::At),
        _ => UNIX_EPOCH.checked_add(reset / 1000).map(Reset::At),
    }
}
