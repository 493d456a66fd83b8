//! Tells a gRPC call from a request to a REST route.
//!
//! A caller chooses the content type and the path. gRPC sends an error as an HTTP 200, which a
//! proxy that asks a REST route for permission would take for a yes. So the 200 needs evidence
//! from the server's side.

use std::any::type_name;

use http::header::CONTENT_TYPE;
use http::{Method, Request, Response};

use super::error_code_in;
use crate::grpc::codes;
use crate::server::layer::request::{FromAnHttpHandler, GrpcCall, Sign};
use crate::server::layer::{ErrorLayer, RequestId};

const GRPC: &[u8] = b"application/grpc";

/// `route` is the pattern that matched, if the layer has been told it.
pub(in crate::server::tower) fn call_in<B>(
    request: &Request<B>,
    route: Option<&str>,
    layer: &ErrorLayer,
) -> Option<Box<GrpcCall>> {
    let suffix = request.headers().get(CONTENT_TYPE)?.as_bytes().strip_prefix(GRPC)?;
    if request.method() != Method::POST || !matches!(suffix.first(), None | Some(b'+' | b';')) {
        return None;
    }
    let path = request.uri().path();
    let (service, method) = (service_in(path), path.rsplit('/').next().unwrap_or_default());
    // tonic's server gives its layers this type of body.
    let is_on_tonics_server = type_name::<B>() == type_name::<tonic::body::Body>();
    let call = |keeps_http_status| {
        let (path, served) = (format!("/{service}/{method}"), layer.served_rpcs());
        Box::new(GrpcCall {
            service: service.into(),
            path,
            keeps_http_status,
            is_on_tonics_server,
            served,
        })
    };
    if layer.trusts_grpc_content_type() {
        return Some(call(false));
    }
    let has_package = service.contains('.');
    let is_capitalized = |name: &str| name.starts_with(char::is_uppercase);
    let has_a_capital = service.rsplit('.').next().is_some_and(is_capitalized);
    let looks_like_a_call = has_package || has_a_capital || is_capitalized(method);
    if !service.split('.').all(is_identifier) || !looks_like_a_call {
        return None;
    }
    let is_served = match route {
        Some(route) => service_in(route) == service,
        // A longer path may be that of a REST route, such as `/users/{id}/check`.
        None => is_on_tonics_server && path.matches('/').count() == 2,
    };
    let is_certain = is_served && has_package && has_a_capital;
    Some(call(!is_certain))
}

/// A route that spells an RPC out shows that it is served, whatever the answer will be.
pub(in crate::server::tower) fn learn_from_the_route(request: &RequestId) {
    if let (Some(call), Some(route)) = (request.grpc_call(), request.route())
        && route.ends_with(&call.path)
    {
        request.mark_as_served(Sign::Certain);
    }
}

/// What a router or an interceptor answers to any path, whether it is served or not.
const REFUSALS: [&str; 5] = [
    "UNIMPLEMENTED",
    "UNAUTHENTICATED",
    "PERMISSION_DENIED",
    "RESOURCE_EXHAUSTED",
    "INVALID_ARGUMENT",
];

/// What the inner service's answer shows of whether it serves the RPC.
pub(super) fn sign_in<B>(answer: &Response<B>) -> Option<Sign> {
    let (headers, extensions) = (answer.headers(), answer.extensions());
    if extensions.get::<FromAnHttpHandler>().is_some() {
        return None;
    }
    let is_grpc = || headers.get(CONTENT_TYPE).is_some_and(|own| own.as_bytes().starts_with(GRPC));
    match codes::code_in(headers) {
        // The status will be in the trailers.
        None => is_grpc().then_some(Sign::Certain),
        Some("OK") => Some(Sign::Certain),
        Some(code) if REFUSALS.contains(&code) => None,
        // Any other status is not logged, and so needs no label.
        Some(code) => extensions.get().and_then(error_code_in).map(|_| Sign::Failure(code)),
    }
}

/// A call's path ends in `/package.Service/Method`.
fn service_in(path: &str) -> &str {
    path.rsplit('/').nth(1).unwrap_or_default()
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}
