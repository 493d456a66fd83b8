//! A reply as a gRPC status.

use std::sync::Arc;

use bytes::Bytes;
use http::Response;
use tonic::Status;

use crate::grpc::codes;
use crate::grpc::encode::{Call, status_of};
use crate::server::layer::request::{
    CodeInStatus, Ending, ErrorCode, FromAnHttpHandler, Keeper, RequestId, process_has_a_layer,
};
use crate::server::reply::{Recipient, Reply};

impl Reply<'_> {
    /// The error as a gRPC status with Google's standard details, cut to fit 8 KiB of trailers.
    ///
    /// ```
    /// # use apifault::ApiError;
    /// # #[derive(Debug, ApiError)]
    /// # #[api(status = 409)]
    /// # struct SoldOut;
    /// let status = apifault::Reply::new(&SoldOut).to_grpc_status();
    /// assert_eq!(status.code(), tonic::Code::AlreadyExists);
    /// ```
    #[must_use]
    pub fn to_grpc_status(&self) -> Status {
        let (request, error, mut left_out) = (RequestId::current(), self.resolve(), Vec::new());
        let id = self.request_id.or(request.as_ref().map(RequestId::as_str));
        let service = request.as_ref().and_then(RequestId::grpc_call).map(|call| &*call.service);
        let mut status = status_of(&error, id, Call { service, ..Call::default() }, &mut left_out);
        if self.is_quiet {
            return status;
        }
        let mut report = self.report(&error, &left_out);
        report.summary.grpc_code = Some(codes::name_of(status.code()));
        match request {
            None if !process_has_a_layer() => report.end(Ending::Dropped),
            Some(request) if request.has_been_answered() => report.end(Ending::Embedded(&request)),
            // tonic puts the status in the response's extensions, where the layer finds its source.
            // One that ends a stream is dropped while the layer polls that stream.
            request => {
                let code = ErrorCode::new(report, Keeper::Itself(request));
                status.set_source(Arc::new(CodeInStatus(code)));
            }
        }
        status
    }

    pub(super) fn respond_to_a_call(
        &self,
        request: &RequestId,
        recipient: Recipient,
    ) -> Response<Bytes> {
        if recipient == Recipient::Caller {
            // It was promised JSON. If that answers the call, the layer sends this status instead.
            let status = self.quiet().to_grpc_status();
            let mut response = self.respond_to(request, Some(codes::name_of(status.code())));
            response.extensions_mut().insert(status);
            return response;
        }
        let mut response = self.to_grpc_status().into_http();
        response.extensions_mut().insert(FromAnHttpHandler);
        if request.grpc_call().is_some_and(|call| call.keeps_http_status) {
            *response.status_mut() = self.resolve_for(request).status;
        }
        response
    }
}
