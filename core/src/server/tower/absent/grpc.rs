//! Without the `tonic` feature, no request is a gRPC call.

use http::{Request, Response};

use crate::report::request::GrpcCall;
use crate::server::layer::ErrorLayer;

pub(super) fn call_in<B>(_: &Request<B>, _: Option<&str>, _: &ErrorLayer) -> Option<GrpcCall> {
    None
}

pub(super) fn answer_in(_: &(dyn std::error::Error + 'static)) -> Option<Response<()>> {
    None
}

pub(super) fn answer_for<B>(_: &mut Response<B>) -> Option<Response<()>> {
    None
}

pub(super) fn prepare<B>(_: &mut Response<B>) -> bool {
    false
}

pub(super) fn has_status<B>(_: &Response<B>) -> bool {
    false
}

pub(super) fn settle<B>(_: &mut Response<B>, _: &GrpcCall) {}
