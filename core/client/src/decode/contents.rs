//! What a body says of its error: by its declaration where that is known, and else by guessing.

use std::borrow::Cow;
use std::time::Duration;

use apifault_runtime::ProviderError;
use http::StatusCode;

use super::body::{Body, provider_errors};
use super::declared::Reading;
use super::key::Key;

pub(super) struct Contents {
    pub(super) error_type: Option<String>,
    pub(super) message: Option<String>,
    pub(super) param: Option<String>,
    pub(super) request_id: Option<String>,
    /// As JSON.
    pub(super) details: Option<String>,
    pub(super) provider_errors: Vec<ProviderError>,
    pub(super) retryable: Option<bool>,
    /// In order of preference.
    pub(super) waits: [Option<Duration>; 3],
    /// One that may be the request's own data, and so makes nothing retryable.
    pub(super) nested_wait: Option<Duration>,
}

impl Contents {
    pub(super) fn declared(reading: Reading<'_>, body: &Body<'_>) -> Self {
        Self {
            // RFC 9457's `type` is no member of ours, but is the error's type all the same.
            error_type: reading.error_type().or_else(|| body.problem_type().map(Cow::into_owned)),
            message: reading.message(),
            param: reading.param(),
            request_id: reading.request_id(),
            details: reading.details(),
            provider_errors: provider_errors(reading.provider_errors()),
            retryable: reading.retryable(),
            waits: [reading.wait(), None, None],
            nested_wait: None,
        }
    }

    pub(super) fn guessed(body: &Body<'_>, status: StatusCode, code: Option<&str>) -> Self {
        Self {
            error_type: body.error_type().map(Cow::into_owned),
            message: body.message(status, code).map(Cow::into_owned),
            param: body.param().map(Cow::into_owned),
            request_id: body.id(Key::RequestId).map(Cow::into_owned),
            details: body.details().map(str::to_owned),
            provider_errors: provider_errors(body.raw(Key::ProviderErrors)),
            retryable: body.retryable(),
            waits: body.waits(),
            nested_wait: body.nested_wait(),
        }
    }

    /// JSON:API has the field at fault in `source`, where no guess looks.
    pub(super) fn with_the_param_of_a_built_in(mut self, json: &str) -> Self {
        if self.param.is_none() && json.contains("\"source\"") {
            self.param = Reading::of_a_built_in(json).and_then(Reading::param);
        }
        self
    }
}
