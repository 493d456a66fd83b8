//! A response that is built under an `ErrorLayer`, or that may meet one later.

use apifault_runtime::interop::catalog::Declared;
use apifault_runtime::interop::log::Summary;
use apifault_runtime::interop::send::{Choices, Resolved, ResponseOptions};
use bytes::Bytes;
use http::Response;

use super::request::{
    BodyWithoutId, Ending, ErrorCode, Keeper, Origin, Report, RequestId, process_has_a_layer,
};
use crate::server::reply::{Recipient, Reply};

impl<'a> Reply<'a> {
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
            None if self.request_id.is_none() && process_has_a_layer() => {
                Some(self.respond_outside_a_request(recipient))
            }
            None => None,
        }
    }

    pub(in crate::server) fn resolve_for(&self, request: &RequestId) -> Resolved<'a> {
        Resolved::new(
            self.error,
            Choices { type_layout: request.settings().layout_for_all, ..self.choices },
        )
    }

    pub(in crate::server) fn report(&self, error: &Resolved<'_>, left_out: &[String]) -> Report {
        let mut report = Report::new(Summary::of(self.error, error, left_out), self.request_id);
        if let Declared::Own(table, row) = error.value.__declared() {
            report.origin = Origin::Variant(table, row);
        }
        report
    }

    /// `grpc_code` is for the log, if the layer will send a status in this response's place.
    pub(super) fn respond_to(
        &self,
        request: &RequestId,
        grpc_code: Option<&'static str>,
    ) -> Response<Bytes> {
        let (error, mut left_out) = (self.resolve_for(request), Vec::new());
        let mut options = request.response_options();
        if let Some(id) = self.request_id {
            (options.id, options.id_value) = (Some(id), None);
        }
        let mut response = error.response(&options, &mut left_out);
        if self.is_quiet {
            return response;
        }
        let mut report = self.report(&error, &left_out);
        report.summary.grpc_code = grpc_code;
        if let Some(code) = request.report_on_leaving(report) {
            response.extensions_mut().insert(code);
        }
        response
    }

    /// A spawned task, say, may hand this response to a handler.
    fn respond_outside_a_request(&self, recipient: Recipient) -> Response<Bytes> {
        let (error, mut left_out) = (self.resolve(), Vec::new());
        let mut response = error.response(&ResponseOptions::with_id(None), &mut left_out);
        let body = BodyWithoutId::new(self, &error, &response);
        response.extensions_mut().insert(body);
        if !self.is_quiet {
            let code = ErrorCode::new(self.report(&error, &left_out), Keeper::Itself(None));
            // Other code may hold on to a response, and expects it to have been logged.
            if recipient == Recipient::Caller {
                code.end(Ending::Dropped);
            }
            response.extensions_mut().insert(code);
        }
        response
    }
}
