//! Values that are written the same way in a header and in a body.

use std::time::Duration;

/// A finite number that is not negative. One too large for a `Duration` is the largest.
pub(super) fn seconds(text: &str) -> Option<Duration> {
    let seconds = text.parse::<f64>().ok().filter(|s| s.is_finite() && s.is_sign_positive())?;
    Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// AWS puts a namespace before the name, and sometimes a URL after it.
pub(super) fn aws_name(full: &str) -> &str {
    let name = full.split(':').next().unwrap_or(full);
    name.rsplit('#').next().unwrap_or(name)
}
