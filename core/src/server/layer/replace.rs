//! Puts an envelope in the place of a failure that came without one.

use apifault_runtime::ApiError;
use apifault_runtime::interop::headers::RETRY_AFTER_MS;
use apifault_runtime::interop::log::Summary;
use apifault_runtime::interop::send::Resolved;
use bytes::Bytes;
use http::header::RETRY_AFTER;
use http::response::Parts;
use http::{Response, StatusCode};

use super::blame::Blamed;
use super::codes::HttpError;
use super::head::{
    Head, RetryHeaders, forbid_caching, forget_the_bytes, forget_the_meaning, move_extensions,
};
use super::{Blame, ErrorCode, Exchange, Failure, RawFailure};

impl Exchange {
    /// Makes `head` that of an envelope for the failure, and returns the body.
    pub(crate) fn replace(&self, head: &mut impl Head, mut raw: RawFailure) -> Bytes {
        if let Some(earlier) = head.take_extension::<ErrorCode>() {
            self.request.add_pending(earlier, None);
        }
        let (status, retry_headers) = (head.status(), RetryHeaders::of(head));
        let cause = raw.take_cause(status);
        if self.settings.plain_rejections {
            raw.reword_plainly();
        }
        let failure = Failure::new(status, raw, &retry_headers, self.is_idempotent);

        let mapper = self.settings.mapper.as_ref();
        let mapped = mapper.and_then(|mapper| self.request.scope(|| mapper.map(failure.clone())));
        let own = HttpError::new(status, failure.message(), failure.is_retryable());
        let blame = failure.blame.clone().filter(|_| mapped.is_none());
        let blamed = blame.map(|blame| Blamed::new(&own, blame, self.settings.own_layout()));
        let error: &dyn ApiError = match (&mapped, &blamed) {
            (Some(mapped), _) => mapped,
            (None, Some(blamed)) => blamed,
            (None, None) => &own,
        };
        let resolved = match mapped {
            Some(_) => self.resolve_mapped(error, status, &retry_headers),
            None => self.resolve_own(error, &failure),
        };

        let mut left_out = Vec::new();
        let response = self.request.scope(|| self.encode(&resolved, &retry_headers, &mut left_out));
        #[cfg(feature = "tonic-server")]
        let grpc_code = crate::grpc::codes::code_in(response.headers());
        let (new, body) = response.into_parts();
        merge(head, new, &retry_headers);
        self.set_envelope_id(resolved.layout, head);

        let replaced_code = Some(own.code()).filter(|own| *own != error.code());
        let cause = cause.unwrap_or_else(|| RawFailure::cause_from(failure.message().to_owned()));
        let summary = Summary {
            internal_code: error.internal_code().or(replaced_code).map(str::to_owned),
            #[cfg(feature = "tonic-server")]
            grpc_code,
            level: resolved.log_level(),
            left_out,
            ..Summary::new(error.code(), resolved.status, cause)
        };
        head.set_extension(ErrorCode::new(summary));
        body
    }

    fn resolve_own<'a>(&self, error: &'a dyn ApiError, failure: &'a Failure) -> Resolved<'a> {
        let mut resolved = Resolved::new(error, self.settings.own_layout(), Some(failure.status()));
        resolved.set_retryable(failure.is_retryable());
        resolved.query_parameter = failure.blame.as_ref().and_then(Blame::query_parameter);
        resolved
    }

    fn resolve_mapped<'a>(
        &self,
        error: &'a dyn ApiError,
        status: StatusCode,
        retry_headers: &RetryHeaders,
    ) -> Resolved<'a> {
        let is_about_routing =
            matches!(status, StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED);
        let keeps_status = !self.settings.declared_status || is_about_routing;
        let mut resolved =
            Resolved::new(error, self.settings.layout, keeps_status.then_some(status));
        if let Some(is_retryable) = retry_headers.answer() {
            resolved.set_retryable(is_retryable);
        }
        resolved
    }

    #[cfg_attr(
        not(feature = "tonic-server"),
        expect(unused_variables, reason = "only gRPC can leave a retry open")
    )]
    fn encode(
        &self,
        error: &Resolved<'_>,
        retry_headers: &RetryHeaders,
        left_out: &mut Vec<String>,
    ) -> Response<Bytes> {
        #[cfg(feature = "tonic-server")]
        if let Some(call) = self.request.grpc_call() {
            let call = crate::grpc::encode::Call {
                service: Some(&call.service),
                is_unrouted: error.status == StatusCode::NOT_FOUND,
                leaves_retry_open: retry_headers.answer().is_none(),
            };
            let mut response =
                crate::grpc::encode::status_of(error, Some(self.request.as_str()), call, left_out)
                    .into_http();
            // The adapter makes it a 200 if the request is certain to be a call.
            *response.status_mut() = error.status;
            return response;
        }
        // `leave` adds the id header to every response.
        let mut options = self.request.response_options();
        options.id_header = None;
        error.response(&options, left_out)
    }
}

/// Keeps what still holds of the failure's own head, and adds the rest from `new`.
fn merge(head: &mut impl Head, mut new: Parts, retry_headers: &RetryHeaders) {
    let was_server_error = head.status().is_server_error();
    head.set_status(new.status);
    forget_the_bytes(head);
    forget_the_meaning(head);
    if was_server_error {
        forbid_caching(head);
    }
    if retry_headers.has_wait {
        new.headers.remove(RETRY_AFTER);
        new.headers.remove(RETRY_AFTER_MS);
    }
    head.add_missing(new.headers);
    move_extensions(&mut new.extensions, head);
}
