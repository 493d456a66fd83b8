//! Tells a gRPC call from a request to a REST route.
//!
//! A caller chooses the content type and the path. gRPC sends an error as an HTTP 200, which a
//! proxy that asks a REST route for permission would take for a yes. So the 200 needs evidence
//! from the server's side.

use std::any::type_name;

use http::header::CONTENT_TYPE;
use http::{HeaderMap, Method, Request};

use crate::model::grpc;
use crate::report::request::GrpcCall;
use crate::server::layer::ErrorLayer;

const GRPC: &[u8] = b"application/grpc";

/// `route` is the pattern that matched, if the layer has been told it.
pub(in crate::server::tower) fn call_in<B>(
    request: &Request<B>,
    route: Option<&str>,
    layer: &ErrorLayer,
) -> Option<GrpcCall> {
    let suffix = request.headers().get(CONTENT_TYPE)?.as_bytes().strip_prefix(GRPC)?;
    if request.method() != Method::POST || !matches!(suffix.first(), None | Some(b'+' | b';')) {
        return None;
    }
    let path = request.uri().path();
    let service = service_in(path);
    let call = |keeps_http_status| {
        let method = path.rsplit('/').next().unwrap_or_default();
        let call = GrpcCall {
            service: service.into(),
            path: format!("/{service}/{method}"),
            keeps_http_status,
        };
        if route.is_some_and(|route| route.ends_with(&call.path)) {
            call.mark_as_served();
        }
        call
    };
    if layer.trusts_grpc_content_type() {
        return Some(call(false));
    }
    let has_package = service.contains('.');
    let is_capitalized =
        service.rsplit('.').next().is_some_and(|name| name.starts_with(char::is_uppercase));
    if !service.split('.').all(is_identifier) || !(has_package || is_capitalized) {
        return None;
    }
    let is_served = match route {
        Some(route) => service_in(route) == service,
        // tonic's server gives its layers this type of body.
        None => type_name::<B>() == type_name::<tonic::body::Body>(),
    };
    let is_certain = is_served && has_package && is_capitalized;
    Some(call(!is_certain))
}

/// What a router or an interceptor answers to any path, whether it is served or not.
const REFUSALS: [&str; 4] =
    ["UNIMPLEMENTED", "UNAUTHENTICATED", "PERMISSION_DENIED", "RESOURCE_EXHAUSTED"];

/// Whether the inner service's answer shows that it serves the RPC.
pub(super) fn comes_from_a_handler(answer: &HeaderMap) -> bool {
    match grpc::code_in(answer) {
        Some(code) => !REFUSALS.contains(&code),
        // The status will be in the trailers.
        None => answer.get(CONTENT_TYPE).is_some_and(|own| own.as_bytes().starts_with(GRPC)),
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
