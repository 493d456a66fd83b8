//! What the members of an error body mean, across the shapes that APIs use.

use std::borrow::Cow;
use std::time::Duration;

use http::StatusCode;
use serde_json::Value;
use serde_json::value::RawValue;

use super::members::{Key, Members};
use super::values::{aws_name, seconds};
use crate::model::ProviderError;

/// How a body says, whatever its status, that the call has not succeeded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// `"success": false`.
    Unsuccessful,
    /// A `status` of `error` or `failed` beside an `error`, at the top or in `data`.
    FailedTask,
}

#[derive(Default)]
pub(super) struct Body<'a> {
    top: Members<'a>,
    /// The top's `error`, or a failed task's, or else the first of the top's `errors`.
    error: Members<'a>,
    has_error: bool,
    /// The body is an array: an error at a 4xx or 5xx, and a list of results at a 2xx.
    is_list: bool,
    is_failed_task: bool,
}

impl<'a> Body<'a> {
    /// Fills this in place, since it is large to move.
    pub(super) fn read(&mut self, json: &'a str) {
        let Self { top, error, .. } = self;
        top.read(json, Some(error));
        self.is_list = json.trim_start().starts_with('[');
        self.is_failed_task = is_failed(top, error);
        // A list that starts with a failed task is not itself a failure.
        if !is_present(error)
            && let Some(data) = top.raw(Key::Data).filter(|data| data.starts_with('{'))
        {
            let (mut task, mut task_error) = (Members::default(), Members::default());
            task.read(data, Some(&mut task_error));
            if is_failed(&task, &task_error) {
                (self.is_failed_task, *error) = (true, task_error);
            }
        }
        self.has_error = is_present(error);
        let says_more = [Key::Message, Key::Detail, Key::Title, Key::Code];
        if !self.has_error
            && says_more.iter().all(|key| top.raw(*key).is_none())
            && let Some(errors) = top.raw(Key::Errors).filter(|errors| errors.starts_with('['))
        {
            *error = Members::parse(errors);
        }
    }

    pub(super) fn outcome(&self) -> Option<Outcome> {
        if self.is_list {
            None
        } else if self.is_failed_task && !self.is_babysea_envelope() {
            Some(Outcome::FailedTask)
        } else {
            let is_unsuccessful = self.top.boolean(Key::Success) == Some(false);
            (is_unsuccessful || self.is_failed_task).then_some(Outcome::Unsuccessful)
        }
    }

    /// Its `"status":"error"` is on every body, a pending one too.
    fn is_babysea_envelope(&self) -> bool {
        self.top.raw(Key::Status).is_some() && self.error.raw(Key::Retryable).is_some()
    }

    pub(super) fn has_error(&self) -> bool {
        self.has_error || self.top.raw(Key::Type) == Some("\"error\"")
    }

    /// Whether this is an error's envelope, as opposed to a description of accepted work.
    pub(super) fn is_envelope(&self) -> bool {
        !self.is_list
            && (self.has_error && self.error.is_object
                || self.top.boolean(Key::Retryable).is_some() && self.top.raw(Key::Code).is_some())
    }

    fn string(&self, key: Key) -> Option<Cow<'_, str>> {
        self.error.string(key).or_else(|| self.top.string(key))
    }

    fn raw(&self, key: Key) -> Option<&'a str> {
        self.error.raw(key).or(self.top.raw(key))
    }

    pub(super) fn code(&self, status: StatusCode) -> Option<Cow<'_, str>> {
        // Google's `code` only repeats the status.
        let number = || {
            let raw = self.raw(Key::Code).filter(|raw| raw.parse::<i64>().is_ok())?;
            (raw != status.as_str()).then_some(raw.into())
        };
        let google_status = || self.error.string(Key::Status).filter(|s| s.parse::<u16>().is_err());
        self.string(Key::Code)
            .or_else(|| self.top.string(Key::AwsType).map(|name| aws_name(&name).to_owned().into()))
            .or_else(|| {
                Some(self.google_detail("ErrorInfo")?["reason"].as_str()?.to_owned().into())
            })
            .or_else(google_status)
            .or_else(|| {
                self.error.text.as_deref().map(Cow::from).filter(|_| self.error_text_is_code())
            })
            .or_else(|| self.error_type())
            .or_else(number)
            .filter(|code| !code.is_empty())
    }

    /// OAuth's `error` is a code, and most others are a sentence.
    fn error_text_is_code(&self) -> bool {
        let is_identifier = |text: &str| {
            let is_one_case =
                !text.contains(char::is_uppercase) || !text.contains(char::is_lowercase);
            text.bytes().all(|b| b.is_ascii_alphanumeric() || b"_-.".contains(&b)) && is_one_case
        };
        self.top.raw(Key::Description).is_some()
            || self.top.raw(Key::Success).is_none()
                && self.error.text.as_deref().is_some_and(is_identifier)
    }

    pub(super) fn error_type(&self) -> Option<Cow<'_, str>> {
        let own =
            || self.top.string(Key::Type).filter(|name| name != "error" && name != "about:blank");
        self.error.string(Key::Type).or_else(own)
    }

    pub(super) fn message(&self) -> Option<Cow<'_, str>> {
        self.string(Key::Message)
            .or_else(|| self.string(Key::Description))
            .or_else(|| self.string(Key::Detail))
            .or_else(|| self.string(Key::Title))
            .or_else(|| {
                self.error.text.as_deref().map(Cow::from).filter(|_| !self.error_text_is_code())
            })
            .or_else(|| self.top.text.as_deref().map(Cow::from))
    }

    pub(super) fn param(&self) -> Option<Cow<'_, str>> {
        self.string(Key::Param)
    }

    pub(super) fn request_id(&self) -> Option<Cow<'_, str>> {
        self.string(Key::RequestId).filter(|id| !id.is_empty())
    }

    pub(super) fn retryable(&self) -> Option<bool> {
        self.error.boolean(Key::Retryable).or_else(|| self.top.boolean(Key::Retryable))
    }

    pub(super) fn wait(&self) -> Option<Duration> {
        let google =
            || seconds(self.google_detail("RetryInfo")?["retryDelay"].as_str()?.strip_suffix('s')?);
        self.raw(Key::RetryAfter).and_then(|raw| seconds(raw.trim_matches('"'))).or_else(google)
    }

    pub(super) fn details(&self) -> Option<&'a str> {
        // FastAPI's `detail` is a list where it is not a sentence.
        let list = || self.top.raw(Key::Detail).filter(|raw| raw.starts_with(['[', '{']));
        self.raw(Key::Details).or(self.raw(Key::Errors)).or(self.raw(Key::Data)).or_else(list)
    }

    pub(super) fn provider_errors(&self) -> Vec<ProviderError> {
        let Some(raw) = self.raw(Key::ProviderErrors) else { return Vec::new() };
        let items: Vec<&RawValue> = serde_json::from_str(raw).unwrap_or_default();
        let items = items.into_iter().map(|item| Members::parse(item.get()));
        let failures = items.filter(|item| item.is_object).map(|item| {
            let text = |key| item.string(key).unwrap_or_default();
            ProviderError::new(text(Key::Provider), text(Key::Code), text(Key::Message))
                .with_error_type(item.string(Key::Type).unwrap_or_else(|| text(Key::Code)))
                .with_retryable(item.boolean(Key::Retryable) == Some(true))
        });
        failures.collect()
    }

    fn google_detail(&self, name: &str) -> Option<Value> {
        let raw =
            self.raw(Key::Details).filter(|raw| raw.starts_with('[') && raw.contains(name))?;
        let is_named = |detail: &Value| {
            let url = detail["@type"].as_str().and_then(|url| url.strip_suffix(name));
            url.is_some_and(|url| url.ends_with("google.rpc."))
        };
        serde_json::from_str::<Vec<Value>>(raw).ok()?.into_iter().find(is_named)
    }
}

fn is_present(error: &Members<'_>) -> bool {
    error.is_object || error.text.as_deref().is_some_and(|text| !text.is_empty())
}

fn is_failed(task: &Members<'_>, error: &Members<'_>) -> bool {
    let is_failure =
        |status: &str| ["\"error\"", "\"failed\""].iter().any(|s| s.eq_ignore_ascii_case(status));
    task.raw(Key::Status).is_some_and(is_failure) && is_present(error)
}
