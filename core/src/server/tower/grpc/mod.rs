//! What the layer does differently for a gRPC call.

mod recognize;

use std::error::Error;
use std::time::Duration;

use apifault_runtime::interop::headers::set;
use apifault_runtime::interop::sources::walk;
use bytes::Bytes;
use http::header::{CONTENT_TYPE, RETRY_AFTER};
use http::{HeaderMap, HeaderName, Response, StatusCode};
use http_body::Body;
use tonic::Status;

pub(super) use self::recognize::{call_in, learn_from_the_route};
use super::fault::Fault;
use super::responder::{Responder, Step};
use crate::grpc::codes::{PUSHBACK, pushback_for};
use crate::grpc::encode::size_of_fields;
use crate::server::layer::request::CodeInStatus;
use crate::server::layer::{ErrorCode, RawFailure, Untouched};

/// 8 KiB, less room for the id and for what the server adds.
const MAX_TRAILER_BYTES: usize = 7 * 1024 + 512;

const STATUS: &str = "grpc-status";

/// On a response: an inner layer, which knows more of the route, has chosen between gRPC and REST.
#[derive(Clone)]
struct ProtocolChosen;

impl Responder {
    pub(super) fn receive_answer_to_a_call<B: Body>(&self, mut response: Response<B>) -> Step<B> {
        let has_passed_a_layer = response.extensions().get::<ProtocolChosen>().is_some();
        if let Some(sign) = recognize::sign_in(&response).filter(|_| !has_passed_a_layer) {
            self.exchange.request.mark_as_served(sign);
        }
        if has_passed_a_layer || response.headers().contains_key(STATUS) {
            return Step::Send(self.pass_on(response));
        }
        // An error that was encoded as JSON during the call has brought its status along.
        if let Some(status) = response.extensions().get::<Status>() {
            let mut answer = status.clone().into_http();
            *answer.status_mut() = response.status();
            *answer.extensions_mut() = std::mem::take(response.extensions_mut());
            return Step::Send(self.send(answer));
        }
        let content_type = response.headers().get(CONTENT_TYPE);
        let is_text = content_type.is_some_and(|own| own.as_bytes().starts_with(b"text/plain"));
        if is_text
            || response.status().as_u16() < 400
            || response.extensions().get::<Untouched>().is_some()
        {
            return self.inspect(response);
        }
        if !self.exchange.replaces_failures() {
            self.exchange.let_pass(&mut response, RawFailure::default());
            return Step::Send(self.pass_on(response));
        }
        // The caller could not read this body, and it was not written to be a message.
        let mut head = response.map(drop);
        self.exchange.replace(&mut head, RawFailure::default());
        Step::Send(self.send_whole(head, Bytes::new(), true))
    }

    /// The answer that a middleware's error stands for, if that is a status.
    ///
    /// A status among its sources, or one on what may be a REST service, counts only if apifault made
    /// it. Any other is likely to be another service's, whose text is not for our caller.
    pub(super) fn status_in<B: Default>(&self, fault: &Fault) -> Option<Response<B>> {
        let call = self.exchange.request.grpc_call()?;
        let error: &dyn Error = &**fault.error()?;
        let is_meant_for_grpc = !call.keeps_http_status || call.is_on_tonics_server;
        let ours = || {
            walk(Some(error), Error::source)
                .filter_map(<dyn Error>::downcast_ref)
                .find(|status| error_code_in(status).is_some())
        };
        let status = error.downcast_ref().filter(|_| is_meant_for_grpc).or_else(ours)?;
        let mut answer = status.clone().into_http();
        // What any other caller would get.
        *answer.status_mut() = StatusCode::INTERNAL_SERVER_ERROR;
        Some(answer)
    }

    /// The last step before a response leaves.
    pub(super) fn finish_answer_to_a_call<B>(&self, response: &mut Response<B>) {
        let request = &self.exchange.request;
        if let Some(call) =
            request.grpc_call().filter(|_| response.extensions().get::<ProtocolChosen>().is_none())
        {
            if response.headers().contains_key(STATUS) && !call.keeps_http_status {
                *response.status_mut() = StatusCode::OK;
            }
            if let Some(code) = response.extensions().get().and_then(error_code_in).cloned() {
                response.extensions_mut().insert(code);
            }
            if response.extensions().get::<ErrorCode>().is_some() {
                fit_in_trailers(response.headers_mut());
            }
            add_pushback(response.headers_mut());
        }
        if self.outer_takes_it_for_a_call {
            response.extensions_mut().insert(ProtocolChosen);
        }
    }
}

fn error_code_in(status: &Status) -> Option<&ErrorCode> {
    status.source()?.downcast_ref().map(|CodeInStatus(code)| code)
}

/// What a failure had besides may not fit beside the status that has replaced it.
fn fit_in_trailers(headers: &mut HeaderMap) {
    if size_of_fields(headers) > MAX_TRAILER_BYTES {
        let is_needed = |name: &HeaderName| {
            name == CONTENT_TYPE || name == RETRY_AFTER || name.as_str().starts_with("grpc-")
        };
        let needed = headers.iter().filter(|(name, _)| is_needed(name));
        *headers = needed.map(|(name, value)| (name.clone(), value.clone())).collect();
    }
}

/// A gRPC client does not read `retry-after`.
fn add_pushback(headers: &mut HeaderMap) {
    let seconds = headers.get(RETRY_AFTER).and_then(|wait| wait.to_str().ok()?.parse().ok());
    if let Some(seconds) =
        seconds.filter(|_| headers.contains_key(STATUS) && !headers.contains_key(PUSHBACK))
    {
        let millis = pushback_for(Duration::from_secs(seconds));
        set(headers, HeaderName::from_static(PUSHBACK), millis.into());
    }
}
