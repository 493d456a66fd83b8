//! Without the `tonic` feature, no request is a gRPC call.

use http::{Request, Response};

pub(super) fn service<B>(_: &Request<B>) -> Option<Box<str>> {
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

pub(super) fn settle<B>(_: &mut Response<B>) {}
