//! The `tracing` event of an error.

use std::fmt::{self, Display, Write};

use tracing::{Level, field};

use super::Sent;
use super::sent::Origin;
use crate::model::declared::LogLevel;

#[inline]
pub(super) fn error_sent(sent: &Sent<'_>) {
    let Sent { subject, status, problems, .. } = *sent;
    macro_rules! emit {
        ($level:expr) => {
            tracing::event!(
                target: "apifault",
                $level,
                code = subject.code(),
                internal_code = subject.internal_code(),
                status = status.as_u16(),
                response = sent.is_response,
                request_id = sent.request_id(),
                method = sent.request.map(Origin::method),
                route = sent.route(),
                error = %OneLine(subject),
                left_out = (!problems.is_empty())
                    .then(|| field::display(OneLine(problems.join("; ")))),
                "api error",
            )
        };
    }
    let by_default = || match status.as_u16() {
        500..600 => LogLevel::Error,
        _ if !problems.is_empty() => LogLevel::Warn,
        400..500 => LogLevel::Info,
        _ => LogLevel::Debug,
    };
    match sent.level.unwrap_or_else(by_default) {
        LogLevel::Off => {}
        LogLevel::Debug => emit!(Level::DEBUG),
        LogLevel::Info => emit!(Level::INFO),
        LogLevel::Warn => emit!(Level::WARN),
        LogLevel::Error => emit!(Level::ERROR),
    }
}

/// Escapes line breaks and other controls, so that text cannot forge a log line. Never fails.
pub(crate) struct OneLine<T>(pub(crate) T);

impl<T: Display> Display for OneLine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Escaper<'a, 'b>(&'a mut fmt::Formatter<'b>);

        impl Write for Escaper<'_, '_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                // No early exit, so that the compiler can check many bytes at once.
                if text.bytes().fold(true, |all, byte| all & matches!(byte, b' '..=b'~')) {
                    return self.0.write_str(text);
                }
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
