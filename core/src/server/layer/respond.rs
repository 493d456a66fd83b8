//! A response that is built under an `ErrorLayer`, or that may meet one later.

use bytes::Bytes;
use http::Response;

use super::{Recipient, Reply};
use crate::encode::ResponseOptions;
use crate::report::request::{BodyWithoutId, ErrorCode, RequestId, process_has_a_layer};
use crate::report::summary::Summary;

impl Reply<'_> {
    /// `None` if no layer has a part in this response.
    pub(super) fn respond_for_a_layer(&self, recipient: Recipient) -> Option<Response<Bytes>> {
        match RequestId::current() {
            #[cfg(feature = "tonic-server")]
            Some(request) if request.grpc_call().is_some() => {
                Some(self.respond_to_a_call(&request, recipient))
            }
            Some(request) => Some(self.respond_to(&request, None)),
            None if self.request_id.is_none() && process_has_a_layer() => {
                Some(self.respond_outside_a_request(recipient))
            }
            None => None,
        }
    }

    /// `grpc_code` is for the log, if the layer will send a status in this response's place.
    pub(super) fn respond_to(
        &self,
        request: &RequestId,
        grpc_code: Option<&'static str>,
    ) -> Response<Bytes> {
        let (error, mut left_out) = (self.resolve(), Vec::new());
        let mut options = request.response_options();
        if let Some(id) = self.request_id {
            (options.id, options.id_value) = (Some(id), None);
        }
        let mut response = error.response(&options, &mut left_out);
        if self.is_quiet {
            return response;
        }
        let summary = Summary { grpc_code, ..self.summary(&error, &left_out) };
        if let Some(code) = request.report_on_leaving(summary) {
            response.extensions_mut().insert(code);
        }
        response
    }

    /// A spawned task, say, may hand this response to a handler.
    fn respond_outside_a_request(&self, recipient: Recipient) -> Response<Bytes> {
        let (error, mut left_out) = (self.resolve(), Vec::new());
        let mut response = error.response(&ResponseOptions::with_id(None), &mut left_out);
        let body = BodyWithoutId::new(&error, response.body().clone());
        response.extensions_mut().insert(body);
        if !self.is_quiet {
            let code =
                ErrorCode::logged_at_the_latest_when_dropped(self.summary(&error, &left_out), None);
            // Other code may hold on to a response, and expects it to have been logged.
            if recipient == Recipient::Caller {
                code.log_outside_a_request();
            }
            response.extensions_mut().insert(code);
        }
        response
    }
}
