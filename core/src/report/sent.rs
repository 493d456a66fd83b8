//! What the log and the hooks are told.

#![cfg_attr(not(feature = "tracing"), expect(dead_code, reason = "nothing listens"))]

use std::fmt::{self, Display};

use http::StatusCode;

use crate::model::ApiError;
use crate::model::declared::LogLevel;

#[derive(Clone, Copy)]
pub(super) struct Sent<'a> {
    pub(super) subject: &'a dyn Subject,
    /// The level that was declared.
    pub(super) level: Option<LogLevel>,
    pub(super) status: StatusCode,
    /// False for an error in a stream or inside another body.
    pub(super) is_response: bool,
    /// These two beat what the request says.
    pub(super) request_id: Option<&'a str>,
    pub(super) route: Option<&'a str>,
    pub(super) request: Option<&'a dyn Origin>,
    /// What could not be written.
    pub(super) problems: &'a [String],
}

impl<'a> Sent<'a> {
    #[inline]
    pub(super) fn response(subject: &'a dyn Subject, status: StatusCode) -> Self {
        let (level, request_id, route, request, problems) = Default::default();
        Self { subject, level, status, is_response: true, request_id, route, request, problems }
    }

    pub(super) fn request_id(&self) -> Option<&'a str> {
        self.request_id.or_else(|| self.request.map(Origin::id))
    }

    pub(super) fn route(&self) -> Option<&'a str> {
        self.route.or_else(|| self.request?.route())
    }
}

/// The request that an error belongs to. It is asked only if something listens.
pub(super) trait Origin {
    fn id(&self) -> &str;
    fn method(&self) -> &str;
    fn route(&self) -> Option<&str>;
}

/// An error, or what was kept of one. It is asked only if something listens. `Display` is the cause.
pub(super) trait Subject: Display {
    fn code(&self) -> &str;
    fn internal_code(&self) -> Option<&str>;
}

/// The failure that an error stands for, for the log only.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Cause<'a> {
    pub(crate) code: &'static str,
    pub(crate) text: &'a str,
}

impl Subject for Cause<'_> {
    fn code(&self) -> &str {
        self.code
    }

    fn internal_code(&self) -> Option<&str> {
        None
    }
}

impl Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.text)
    }
}

pub(super) struct Live<'a> {
    pub(super) error: &'a dyn ApiError,
    pub(super) cause: Option<Cause<'a>>,
}

impl Subject for Live<'_> {
    fn code(&self) -> &str {
        self.error.code()
    }

    fn internal_code(&self) -> Option<&str> {
        let replaced = || self.cause.map(|cause| cause.code).filter(|code| *code != self.code());
        self.error.internal_code().or_else(replaced)
    }
}

impl Display for Live<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.cause, self.error.as_error()) {
            (Some(cause), _) => f.write_str(cause.text),
            (None, Some(error)) => Sources(error).fmt(f),
            (None, None) => write!(f, "{:?}", self.error),
        }
    }
}

/// A source chain can be circular.
const MAX_SOURCES: usize = 64;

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
