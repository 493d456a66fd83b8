//! How a reply reaches the log.

use std::cell::LazyCell;

use super::Reply;
use crate::encode::Resolved;
use crate::report::log::{self, Delivery};
use crate::report::summary::{Summary, cause_of};

impl Reply<'_> {
    pub(super) fn summary(&self, error: &Resolved<'_>, left_out: &[String]) -> Summary {
        Summary {
            code: self.error.code().to_owned(),
            internal_code: self.error.internal_code().map(str::to_owned),
            status: error.status,
            level: error.log_level(),
            request_id: self.request_id.map(str::to_owned),
            cause: cause_of(self.error),
            left_out: left_out.to_vec(),
        }
    }

    /// Logs an error that no layer will see.
    pub(super) fn log(&self, error: &Resolved<'_>, left_out: &[String], is_response: bool) {
        if !self.is_quiet {
            let level =
                error.log_level().unwrap_or_else(|| log::default_level(error.status, left_out));
            let summary = LazyCell::new(|| self.summary(error, left_out));
            log::write(level, || &summary, Delivery::outside_a_request(error.status, is_response));
        }
    }

    /// Reports an error that goes out inside something else, and not as a response.
    pub(in crate::report) fn report_embedded(&self, left_out: &[String]) {
        let error = self.resolve();
        #[cfg(any(feature = "tower", feature = "actix"))]
        if let Some(request) =
            crate::report::request::RequestId::current().filter(|_| !self.is_quiet)
        {
            return request.report_now(&self.summary(&error, left_out));
        }
        self.log(&error, left_out, false);
    }
}
