//! The `tracing` event of an error.

use std::fmt::{self, Display, Write};

use http::{Method, StatusCode};
use tracing::{Level, field};

use super::summary::Summary;
use crate::model::declared::LogLevel;

/// How an error went out.
#[derive(Clone, Copy)]
pub(crate) struct Delivery<'a> {
    pub(crate) status: StatusCode,
    /// False for an error in a stream or inside another body.
    pub(crate) is_response: bool,
    pub(crate) request_id: Option<&'a str>,
    pub(crate) method: Option<&'a Method>,
    pub(crate) route: Option<&'a str>,
}

impl Delivery<'_> {
    pub(super) fn outside_a_request(status: StatusCode, is_response: bool) -> Self {
        Self { status, is_response, request_id: None, method: None, route: None }
    }
}

/// The level of an error that declares none.
pub(super) fn default_level(status: StatusCode, left_out: &[String]) -> LogLevel {
    match status.as_u16() {
        500..600 => LogLevel::Error,
        _ if !left_out.is_empty() => LogLevel::Warn,
        400..500 => LogLevel::Info,
        _ => LogLevel::Debug,
    }
}

/// `summary` is asked only if something listens.
pub(super) fn write<'a>(
    level: LogLevel,
    summary: impl Fn() -> &'a Summary,
    delivery: Delivery<'_>,
) {
    macro_rules! event {
        ($level:expr) => {
            tracing::event!(
                target: "apifault",
                $level,
                code = summary().code.as_str(),
                internal_code = summary().internal_code.as_deref(),
                status = delivery.status.as_u16(),
                response = delivery.is_response,
                request_id = summary().request_id.as_deref().or(delivery.request_id),
                method = delivery.method.map(Method::as_str),
                route = delivery.route,
                error = %OneLine(&summary().cause),
                left_out = (!summary().left_out.is_empty())
                    .then(|| field::display(OneLine(summary().left_out.join("; ")))),
                "api error",
            )
        };
    }
    match level {
        LogLevel::Off => {}
        LogLevel::Debug => event!(Level::DEBUG),
        LogLevel::Info => event!(Level::INFO),
        LogLevel::Warn => event!(Level::WARN),
        LogLevel::Error => event!(Level::ERROR),
    }
}

impl Summary {
    pub(super) fn log(&self, delivery: Delivery<'_>) {
        let level = self.level.unwrap_or_else(|| default_level(delivery.status, &self.left_out));
        write(level, || self, delivery);
    }
}

/// Escapes line breaks and other controls, so that text cannot forge a log line. Never fails.
pub(crate) struct OneLine<T>(pub(crate) T);

impl<T: Display> Display for OneLine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Escaper<'a, 'b>(&'a mut fmt::Formatter<'b>);

        impl Write for Escaper<'_, '_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let mut written = 0;
                let breaks_line = |c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}');
                for (at, control) in text.match_indices(breaks_line) {
                    write!(self.0, "{}{}", &text[written..at], control.escape_default())?;
                    written = at + control.len();
                }
                self.0.write_str(&text[written..])
            }
        }

        let _ = write!(Escaper(f), "{}", self.0);
        Ok(())
    }
}
