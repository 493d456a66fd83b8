//! Values as headers and bodies write them.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

/// A finite number that is not negative. One too large for a `Duration` is the largest.
pub(super) fn seconds(text: &str) -> Option<Duration> {
    let seconds = text.parse::<f64>().ok().filter(|s| s.is_finite() && s.is_sign_positive())?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// A span with units, such as `1m2s` or `250ms`.
pub(super) fn span(mut text: &str) -> Option<Duration> {
    const UNITS: [(&str, f64); 7] = [
        ("ns", 1e-9),
        ("us", 1e-6),
        ("ms", 1e-3),
        ("s", 1.0),
        ("m", 60.0),
        ("h", 3600.0),
        ("d", 86_400.0),
    ];
    let mut total = Duration::ZERO;
    loop {
        let (number, rest) = text.split_at(text.find(|c: char| c.is_ascii_alphabetic())?);
        let (unit, length) = UNITS.into_iter().find(|(unit, _)| rest.starts_with(unit))?;
        total = total.saturating_add(times(seconds(number)?, length));
        text = &rest[unit.len()..];
        if text.is_empty() {
            return Some(total);
        }
    }
}

pub(super) fn times(duration: Duration, factor: f64) -> Duration {
    Duration::try_from_secs_f64(duration.as_secs_f64() * factor).unwrap_or(Duration::MAX)
}

/// An HTTP date, also with another name for its zone, or a timestamp.
pub(super) fn date(text: &str) -> Option<SystemTime> {
    let without_zone =
        [" UTC", " +0000", " -0000", " +00:00"].iter().find_map(|zone| text.strip_suffix(zone));
    let text = without_zone.map_or(Cow::from(text), |rest| format!("{rest} GMT").into());
    httpdate::parse_http_date(&text).ok().or_else(|| timestamp(&text))
}

/// RFC 3339's form, such as `2026-01-05T10:00:20Z` or `2026-01-05T11:00:20.5+01:00`.
fn timestamp(text: &str) -> Option<SystemTime> {
    let number =
        |text: &str, range: RangeInclusive<i64>| text.parse().ok().filter(|n| range.contains(n));
    let minutes = |text: &str| {
        let (hour, minute) = text.split_once(':')?;
        Some(number(hour, 0..=23)? * 60 + number(minute, 0..=59)?)
    };
    let (date, time) = text.split_once(['T', 't', ' '])?;
    let (year, (month, day)) =
        date.split_once('-').and_then(|(year, rest)| Some((year, rest.split_once('-')?)))?;
    let days =
        days_since_1970(number(year, 1970..=9999)?, number(month, 1..=12)?, number(day, 1..=31)?);
    let (clock, zone) = time.split_at(time.find(['Z', 'z', '+', '-'])?);
    let offset = match zone.split_at_checked(1)? {
        ("Z" | "z", "") => 0,
        ("+", ahead) => minutes(ahead)?,
        ("-", behind) => -minutes(behind)?,
        _ => return None,
    };
    let (clock, second) = clock.rsplit_once(':')?;
    let whole_minutes = u64::try_from(days * 24 * 60 + minutes(clock)? - offset).ok()?;
    let second = seconds(second).filter(|second| second.as_secs() <= 60)?;
    UNIX_EPOCH.checked_add(Duration::from_secs(whole_minutes * 60) + second)
}

fn days_since_1970(year: i64, month: i64, day: i64) -> i64 {
    const DAYS_BEFORE_1970: i64 = 719_468;
    // In years that start in March, a leap day comes last, and each five months have 153 days.
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year / 4 - year / 100 + year / 400;
    year * 365 + leap_days + (153 * month + 2) / 5 + (day - 1) - DAYS_BEFORE_1970
}

/// The first that is not zero. A zero says nothing, but is still the answer if there is no other.
pub(super) fn first_wait(waits: impl IntoIterator<Item = Option<Duration>>) -> Option<Duration> {
    waits.into_iter().flatten().reduce(|first, next| if first.is_zero() { next } else { first })
}

/// `namespace#Name:url` as `Name`. Either end may be missing.
pub(super) fn unqualified(full: &str) -> &str {
    let name = full.split([':', ',']).next().unwrap_or(full);
    name.rsplit('#').next().unwrap_or(name)
}

/// As [`unqualified`], for a member where `a:b`, `E#1` and a URL are whole codes.
pub(super) fn without_namespace(code: Cow<'_, str>) -> Cow<'_, str> {
    if !code.bytes().any(|byte| matches!(byte, b'#' | b':')) {
        return code;
    }
    let (name, url) = code.split_once(':').map_or((&*code, None), |(name, url)| (name, Some(url)));
    let is_qualified = match url {
        Some(url) => url.starts_with("http://") || url.starts_with("https://"),
        None => name.split_once('#').is_some_and(|(namespace, name)| {
            namespace.contains('.')
                && !namespace.contains('/')
                && name.starts_with(|c: char| c.is_ascii_uppercase())
        }),
    };
    if is_qualified { unqualified(&code).to_owned().into() } else { code }
}
