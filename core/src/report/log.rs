//! The `tracing` event of an error.

use std::fmt::{self, Display, Write};

use tracing::{Level, field};

use super::{Cause, Sent};
use crate::model::ApiError;

/// A source chain can be circular.
const MAX_SOURCES: usize = 64;

pub(super) fn error_sent(sent: &Sent<'_>) {
    let Sent { error, status, request_id, cause, problems } = *sent;
    macro_rules! emit {
        ($level:expr) => {
            tracing::event!(
                target: "apifault",
                $level,
                code = error.code(),
                internal_code = error
                    .internal_code()
                    .or(cause.map(|cause| cause.code).filter(|code| *code != error.code())),
                status = status.as_u16(),
                request_id,
                error = %OneLine(Chain { error, cause }),
                left_out = (!problems.is_empty())
                    .then(|| field::display(OneLine(problems.join("; ")))),
                "api error",
            )
        };
    }
    if status.is_server_error() {
        emit!(Level::ERROR);
    } else if !problems.is_empty() {
        emit!(Level::WARN);
    } else if status.is_client_error() {
        emit!(Level::INFO);
    } else {
        emit!(Level::DEBUG);
    }
}

struct Chain<'a> {
    error: &'a dyn ApiError,
    cause: Option<Cause<'a>>,
}

impl Display for Chain<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.cause, self.error.as_error()) {
            (Some(cause), _) => f.write_str(cause.text),
            (None, Some(error)) => Sources(error).fmt(f),
            (None, None) => write!(f, "{:?}", self.error),
        }
    }
}

/// An error and its sources, joined by colons.
pub(crate) struct Sources<'a>(pub(crate) &'a (dyn std::error::Error + 'a));

impl Display for Sources<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One failing `Display` must not hide the causes behind it.
        let _ = write!(f, "{}", self.0);
        for source in std::iter::successors(self.0.source(), |e| e.source()).take(MAX_SOURCES) {
            let _ = write!(f, ": {source}");
        }
        Ok(())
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
