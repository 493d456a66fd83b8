//! A response that is built under an `ErrorLayer`, or that may meet one later.

use apifault_runtime::ApiError;
use apifault_runtime::interop::log::Summary;
use apifault_runtime::interop::send::ResponseOptions;
use bytes::Bytes;
use http::Response;

use crate::server::layer::request::{BodyWithoutId, ErrorCode, RequestId, process_has_a_layer};
use crate::server::reply::{Recipient, Reply};

/// How `ApiError::to_response`, which is in the runtime, reaches the current request.
pub(super) struct CurrentRequest;

impl apifault_runtime::interop::send::Layer for CurrentRequest {
    fn respond(&self, error: &dyn ApiError) -> Option<Response<Bytes>> {
        Reply::new(error).respond_for_a_layer(Recipient::Caller)
    }
}

impl Reply<'_> {
    /// `None` if no layer has a part in this response.
    pub(in crate::server) fn respond_for_a_layer(
        &self,
        recipient: Recipient,
    ) -> Option<Response<Bytes>> {
        match RequestId::current() {
            #[cfg(feature = "tonic-server")]
            Some(request) if request.grpc_call().is_some() => {
                Some(self.respond_to_a_call(&request, recipient))
            }
            Some(request) => Some(self.respond_to(&request, None)),
            None if self.0.request_id.is_none() && process_has_a_layer() => {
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
        let (error, mut left_out) = (self.0.resolve(), Vec::new());
        let mut options = request.response_options();
        if let Some(id) = self.0.request_id {
            (options.id, options.id_value) = (Some(id), None);
        }
        let mut response = error.response(&options, &mut left_out);
        if self.0.is_quiet {
            return response;
        }
        let summary = Summary { grpc_code, ..self.0.summary(&error, &left_out) };
        if let Some(code) = request.report_on_leaving(summary) {
            response.extensions_mut().insert(code);
        }
        response
    }

    /// A spawned task, say, may hand this response to a handler.
    fn respond_outside_a_request(&self, recipient: Recipient) -> Response<Bytes> {
        let (error, mut left_out) = (self.0.resolve(), Vec::new());
        let mut response = error.response(&ResponseOptions::with_id(None), &mut left_out);
        let body = BodyWithoutId::new(&error, response.body().clone());
        response.extensions_mut().insert(body);
        if !self.0.is_quiet {
            let code = ErrorCode::logged_at_the_latest_when_dropped(
                self.0.summary(&error, &left_out),
                None,
            );
            // Other code may hold on to a response, and expects it to have been logged.
            if recipient == Recipient::Caller {
                code.log_outside_a_request();
            }
            response.extensions_mut().insert(code);
        }
        response
    }
}
