//! How an error reaches the log.

use std::cell::LazyCell;

use super::outgoing::Outgoing;
use crate::encode::Resolved;
use crate::model::declared::slot::location_of;
use crate::model::text::OneLine;
use crate::report::backtrace;
use crate::report::cause::Cause;
use crate::report::location::location_being_sent;
use crate::report::log::{self, Delivery};
use crate::report::summary::Summary;

impl Outgoing<'_> {
    /// What the log is told, now or later.
    pub fn summary(&self, error: &Resolved<'_>, left_out: &[String]) -> Summary {
        let is_our_fault = error.status.is_server_error();
        let cause = if is_our_fault {
            Cause::of_api_error(self.error)
        } else {
            Cause::without_sources(self.error)
        };
        // The text of a type that is no `Error` is its `Debug`, which has any backtrace in it.
        let wants_backtrace = is_our_fault && self.error.as_error().is_some();
        let location = location_of(self.error).or_else(|| Some(location_being_sent()?));
        Summary {
            internal_code: self.error.internal_code().map(str::to_owned),
            level: error.log_level(),
            request_id: self.request_id.map(str::to_owned),
            location: location.map(|location| OneLine(location).to_string()),
            backtrace: wants_backtrace.then(|| backtrace::captured_in(self.error)).flatten(),
            left_out: left_out.to_vec(),
            ..Summary::new(self.error.code(), error.status, cause)
        }
    }

    /// Logs an error that no layer will see.
    pub fn log(&self, error: &Resolved<'_>, left_out: &[String], is_response: bool) {
        if !self.is_quiet {
            let level =
                error.log_level().unwrap_or_else(|| log::default_level(error.status, left_out));
            let summary = LazyCell::new(|| self.summary(error, left_out));
            log::write(level, || &summary, Delivery::outside_a_request(error.status, is_response));
        }
    }
}
