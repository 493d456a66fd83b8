//! A reply as a gRPC status.

use std::sync::Arc;

use bytes::Bytes;
use http::Response;
use tonic::Status;

use super::Reply;
use crate::encode::grpc::Call;
use crate::report::request::{self, GrpcCall, RequestId};
use crate::report::{Sent, log};

impl Reply<'_> {
    /// The error as a gRPC status with Google's standard details, cut to fit 8 KiB of trailers.
    #[must_use]
    pub fn to_grpc_status(&self) -> Status {
        request::with_current(|request| {
            let (error, mut problems) = (self.resolve(), Vec::new());
            let call = Call {
                service: request.and_then(RequestId::grpc_call).map(|call| &*call.service),
                is_unrouted: self.cause.is_some() && error.status == 404,
                leaves_retry_open: self.leaves_retry_open,
            };
            let mut status = error.grpc_status(self.stamp(request).id, call, &mut problems);
            let subject = self.subject();
            let sent = Sent { is_response: true, ..self.sent(&subject, &error, &problems) };
            match request {
                _ if self.is_quiet => {}
                None => log::error_sent(&sent),
                // tonic puts the status in the response's extensions, where the layer finds this.
                Some(request) => {
                    if let Some(code) = request.report_with_status(&sent) {
                        status.set_source(Arc::new(code));
                    }
                }
            }
            status
        })
    }

    #[cold]
    pub(super) fn to_grpc_response(self, call: &GrpcCall) -> Response<Bytes> {
        let mut response = self.to_grpc_status().into_http();
        if call.keeps_http_status {
            *response.status_mut() = self.resolve().status;
        }
        response
    }

    /// A response that was asked for stays JSON. If it answers a gRPC call, the layer sends this.
    #[inline]
    pub(super) fn with_a_spare_status(&self, mut response: Response<Bytes>) -> Response<Bytes> {
        if self.cause.is_none() && is_in_a_grpc_call() {
            response.extensions_mut().insert(self.quiet().to_grpc_status());
        }
        response
    }
}

#[inline]
fn is_in_a_grpc_call() -> bool {
    request::with_current(|request| request.and_then(RequestId::grpc_call).is_some())
}
