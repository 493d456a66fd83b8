//! Puts an envelope in the place of a failure that came without one.

use apifault_runtime::envelope::Layout;
use apifault_runtime::interop::envelope::{Format, InspectLayout};
use apifault_runtime::interop::headers::RETRY_AFTER_MS;
use apifault_runtime::interop::log::{Cause, Summary};
use apifault_runtime::interop::send::{Choices, Resolved, ResponseOptions};
use apifault_runtime::{ApiError, Retry};
use bytes::Bytes;
use http::header::RETRY_AFTER;
use http::{HeaderMap, StatusCode};

use super::blame::Blamed;
use super::codes::HttpError;
use super::head::{Head, RetryHeaders, forget_the_failure};
use super::request::{Keeper, Origin, Report};
use super::{Blame, ErrorCode, Exchange, Failure, RawFailure, Settings, Untouched};

impl Settings {
    /// How the mapper's error is sent for a failure with `status`.
    pub(super) fn choices_for_mapped(
        &self,
        status: StatusCode,
        layout_for_all: Option<&'static Layout>,
    ) -> Choices {
        let is_about_routing =
            matches!(status, StatusCode::NOT_FOUND | StatusCode::METHOD_NOT_ALLOWED);
        Choices {
            layout: self.layout.filter(|_| layout_for_all.is_none()),
            type_layout: layout_for_all,
            status: (!self.declared_status || is_about_routing).then_some(status),
        }
    }
}

impl Exchange {
    pub(crate) fn replaces_failures(&self) -> bool {
        !self.settings.passes_failures
    }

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
        let blamed = blame.map(|blame| Blamed::new(&own, blame, self.own_layout()));
        let resolved = match (&mapped, &blamed) {
            (Some(mapped), _) => self.resolve_mapped(mapped, status, &retry_headers),
            (None, Some(blamed)) => self.resolve_own(blamed, &failure),
            (None, None) => self.resolve_own(&own, &failure),
        };

        let mut left_out = Vec::new();
        forget_the_failure(head, resolved.status);
        let body =
            self.request.scope(|| self.encode(&resolved, head, &retry_headers, &mut left_out));
        self.set_envelope_id(resolved.layout, head);

        let internal_code = mapped.as_ref().and_then(|mapped| {
            mapped.internal_code().or(Some(own.code()).filter(|own| *own != mapped.code()))
        });
        let internal_code = internal_code.map(str::to_owned);
        let (code, status, level) = (resolved.code(), resolved.status, resolved.log_level());
        let cause = cause.unwrap_or_else(|| RawFailure::cause_from(failure.into_message()));
        let summary = Summary {
            internal_code,
            #[cfg(feature = "tonic-server")]
            grpc_code: self.grpc_code_on(head),
            level,
            left_out,
            ..Summary::new(Some(code), status, cause)
        };
        head.set_extension(ErrorCode::new(Report::new(summary, None), Keeper::Layer));
        body
    }

    /// Has a failure reported under the layer's code for its status, and leaves the response as it is.
    pub(crate) fn let_pass(&self, head: &mut impl Head, mut raw: RawFailure) {
        // A layer further out must not replace it either.
        head.set_extension(Untouched);
        if head.extension::<ErrorCode>().is_some() {
            return;
        }
        let status = head.status();
        let cause = raw.take_cause(status).unwrap_or_else(|| {
            let failure = Failure::new(status, raw, &RetryHeaders::default(), false);
            RawFailure::cause_from(failure.into_message())
        });
        let mut report = report_under_the_layers_code(status, cause);
        report.origin = Origin::Passed;
        head.set_extension(ErrorCode::new(report, Keeper::Layer));
    }

    #[cfg(feature = "tonic-server")]
    fn grpc_code_on(&self, head: &impl Head) -> Option<&'static str> {
        self.request.grpc_call()?;
        Some(crate::grpc::codes::name_of(head.extension::<tonic::Status>()?.code()))
    }

    /// The envelope of the layer's own codes.
    fn own_layout(&self) -> Option<&'static Layout> {
        self.request.settings().layout_for_all.or_else(|| self.settings.own_layout())
    }

    fn resolve_own<'a>(&self, error: &'a dyn ApiError, failure: &'a Failure) -> Resolved<'a> {
        let choices = Choices {
            layout: self.own_layout(),
            status: Some(failure.status()),
            type_layout: None,
        };
        let mut resolved = Resolved::new(error, choices);
        set_retryable(&mut resolved, failure.is_retryable());
        resolved.query_parameter = failure.blame.as_ref().and_then(Blame::query_parameter);
        resolved
    }

    fn resolve_mapped<'a>(
        &self,
        error: &'a dyn ApiError,
        status: StatusCode,
        retry_headers: &RetryHeaders,
    ) -> Resolved<'a> {
        let choices =
            self.settings.choices_for_mapped(status, self.request.settings().layout_for_all);
        let mut resolved = Resolved::new(error, choices);
        if let Some(is_retryable) = retry_headers.answer() {
            set_retryable(&mut resolved, is_retryable);
        }
        resolved
    }

    /// Adds the error's headers to `head`, and returns its body.
    fn encode(
        &self,
        error: &Resolved<'_>,
        head: &mut impl Head,
        retry_headers: &RetryHeaders,
        left_out: &mut Vec<String>,
    ) -> Bytes {
        // The failure's own wait stays, in whichever header it is.
        let without_a_wait = |headers: &mut HeaderMap| {
            if retry_headers.has_wait {
                headers.remove(RETRY_AFTER);
                headers.remove(RETRY_AFTER_MS);
            }
        };
        #[cfg(feature = "tonic-server")]
        if let Some(call) = self.request.grpc_call() {
            let call = crate::grpc::encode::Call {
                service: Some(&call.service),
                is_unrouted: error.status == StatusCode::NOT_FOUND,
                leaves_retry_open: retry_headers.answer().is_none(),
            };
            let status =
                crate::grpc::encode::status_of(error, Some(self.request.as_str()), call, left_out);
            // The adapter makes it a 200 if the request is certain to be a call.
            let (mut new, ()) = status.into_http().into_parts();
            without_a_wait(&mut new.headers);
            head.add_missing(|headers| *headers = new.headers);
            super::head::move_extensions(&mut new.extensions, head);
            return Bytes::new();
        }
        // `leave` adds the id header to every response.
        let options = ResponseOptions { id_header: None, ..self.request.response_options() };
        let body = error.body(options.id, left_out);
        head.add_missing(|headers| {
            error.write_headers(&options, headers);
            without_a_wait(headers);
        });
        if error.layout.format() != Format::Json {
            head.set_extension(Untouched);
        }
        body
    }
}

/// For a failure that gets no envelope, and so meets no mapper.
pub(super) fn report_under_the_layers_code(status: StatusCode, cause: Cause) -> Report {
    let code = HttpError::new(status, "", false).code().to_owned();
    Report::new(Summary::new(Some(code.into()), status, cause), None)
}

/// Makes the body and the headers say this, whatever the error's own class is.
fn set_retryable(error: &mut Resolved<'_>, is_retryable: bool) {
    if is_retryable != error.retry.is_retryable() {
        error.retry = if is_retryable { Retry::Backoff } else { Retry::Never };
    }
}
