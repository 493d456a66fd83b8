//! What the members of an error body mean, across the shapes that APIs use.

use std::borrow::Cow;
use std::time::Duration;

use apifault_runtime::ProviderError;
use apifault_runtime::interop::text::reason_phrase;
use http::StatusCode;

use super::key::Key;
use super::known::members::{CODE_DETAIL, IN_A_GENERAL_ERROR, QUOTA_DETAIL, WAIT_DETAIL};
use super::members::Members;
use super::values::{seconds, unqualified, without_namespace};
use crate::raw_json::{items, string};

/// Each costs about 100 bytes, however short it was on the wire.
const MAX_PROVIDER_ERRORS: usize = 1000;

/// A message can be a list of objects that hold a list, but each level is parsed anew.
const MAX_MESSAGE_DEPTH: u8 = 3;

pub(super) struct Body<'a> {
    pub(super) top: Members<'a>,
    /// The top's `error`, or a failed task's, or else the first of the top's `errors`.
    pub(super) error: Members<'a>,
    pub(super) has_error_member: bool,
    /// The body is an array: an error at a 4xx or 5xx, and a list of results at a 2xx.
    pub(super) is_list: bool,
    pub(super) is_failed_task: bool,
}

impl<'a> Body<'a> {
    pub(super) fn parse(json: &'a str, event: Option<&str>) -> Self {
        let (mut top, mut error) = (Members::default(), Members::default());
        top.read(json, Some(&mut error));
        let mut is_failed_task = is_failed(&top, &error);
        let has_failed = |name: &str| name.trim_end_matches('"').ends_with(".failed");
        let is_named_failed = event
            .is_some_and(|name| has_failed(name) || top.raw(Key::Type).is_some_and(has_failed));
        let task = top.raw(Key::Data).or(top.raw(Key::Response).filter(|_| is_named_failed));
        // A list that starts with a failed task is not itself a failure.
        if !is_present(&error)
            && let Some(data) = task.filter(|data| data.starts_with('{'))
        {
            let (mut task, mut task_error) = (Members::default(), Members::default());
            task.read(data, Some(&mut task_error));
            if is_failed(&task, &task_error) || is_named_failed && has_failed_status(&task) {
                (is_failed_task, error) = (true, task_error);
            }
        }
        let has_error_member = is_present(&error);
        let says_more = [Key::Message, Key::Detail, Key::Title, Key::Code];
        if !has_error_member && says_more.iter().all(|key| top.raw(*key).is_none()) {
            let list = top.raw(Key::Errors).filter(|errors| errors.starts_with('['));
            if let Some(other) = list.or(top.raw(Key::OtherError)) {
                error = Members::parse(other);
            }
        }
        let is_list = json.trim_start().starts_with('[');
        Self { top, error, has_error_member, is_list, is_failed_task }
    }

    fn string(&self, key: Key) -> Option<Cow<'a, str>> {
        self.error.string(key).or_else(|| self.top.string(key))
    }

    pub(super) fn raw(&self, key: Key) -> Option<&'a str> {
        self.error.raw(key).or(self.top.raw(key))
    }

    fn inner(&self, key: Key) -> Option<Members<'a>> {
        self.error.inner(key).or_else(|| self.top.inner(key))
    }

    pub(super) fn code(&self, status: StatusCode) -> Option<Cow<'_, str>> {
        // A number often only repeats the status.
        let number = || self.number().filter(|number| *number != status.as_str()).map(Cow::from);
        let qualified = || Some(unqualified(&self.string(Key::QualifiedCode)?).to_owned().into());
        let is_loose = self.error.raw(Key::Code).is_none() && !self.top.is_exact(Key::Code);
        (is_loose.then(qualified).flatten())
            .or_else(|| self.string(Key::Code).map(without_namespace))
            .or_else(qualified)
            .or_else(|| self.typed_detail(CODE_DETAIL)?.string(Key::Reason))
            .or_else(|| self.status_name())
            .or_else(|| self.error_text().filter(|_| self.error_text_is_code()))
            .or_else(|| self.error.inner(Key::Extensions)?.string(Key::Code))
            .or_else(|| self.own_type())
            .or_else(|| number().filter(|_| self.status_in_code().is_none()))
            .or_else(|| self.reason())
            .or_else(|| self.string(Key::OtherType))
            .or_else(number)
            .or_else(|| self.first_listed_code())
            .or_else(|| self.id_in_words().filter(|_| !status.is_success()))
            .filter(|code| !code.is_empty())
    }

    fn first_listed_code(&self) -> Option<Cow<'a, str>> {
        self.inner(Key::Errors)
            .filter(|first| first.has_only(&IN_A_GENERAL_ERROR))?
            .string(Key::Code)
    }

    /// An id that a machine has made has digits, capitals or dashes.
    fn id_in_words(&self) -> Option<Cow<'a, str>> {
        let is_words = |id: &str| id.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'_' | b'.'));
        self.top.string(Key::Id).filter(|id| is_words(id) && self.top.raw(Key::Message).is_some())
    }

    pub(super) fn status_name(&self) -> Option<Cow<'a, str>> {
        self.error.string(Key::Status).filter(|status| status.parse::<u16>().is_err())
    }

    fn number(&self) -> Option<&'a str> {
        self.raw(Key::Code).filter(|raw| raw.parse::<i64>().is_ok())
    }

    /// A code or a `status` that is the number of an error status.
    pub(super) fn status_in_code(&self) -> Option<StatusCode> {
        [Key::Code, Key::Status].into_iter().find_map(|key| {
            let status: StatusCode = self.raw(key)?.trim_matches('"').parse().ok()?;
            (status.is_client_error() || status.is_server_error()).then_some(status)
        })
    }

    /// A `reason` that is a name and not a sentence, of the error or of the first in its list.
    pub(super) fn reason(&self) -> Option<Cow<'a, str>> {
        let reason =
            self.string(Key::Reason).or_else(|| self.error.inner(Key::Errors)?.string(Key::Reason));
        reason.filter(|reason| is_name(reason) && self.raw(Key::Message).is_some())
    }

    fn error_text(&self) -> Option<Cow<'_, str>> {
        self.error.text.as_deref().map(Cow::from)
    }

    /// An `error` that is a string is a code in some shapes, and a sentence in most.
    fn error_text_is_code(&self) -> bool {
        let is_one_case =
            |text: &str| !text.contains(char::is_uppercase) || !text.contains(char::is_lowercase);
        self.top.raw(Key::Description).is_some()
            || self.top.raw(Key::Success).is_none()
                && self.error.text.as_deref().is_some_and(|text| is_name(text) && is_one_case(text))
    }

    fn own_type(&self) -> Option<Cow<'a, str>> {
        let of_top =
            || self.top.string(Key::Type).filter(|name| name != "error" && name != "about:blank");
        self.error.string(Key::Type).or_else(of_top)
    }

    /// RFC 9457's `type`, if it is a link.
    pub(super) fn problem_type(&self) -> Option<Cow<'a, str>> {
        self.top.raw(Key::Title).and(self.own_type())
    }

    pub(super) fn error_type(&self) -> Option<Cow<'a, str>> {
        self.own_type().or_else(|| self.string(Key::OtherType))
    }

    pub(super) fn message(&self, status: StatusCode, code: Option<&str>) -> Option<Cow<'_, str>> {
        let in_members = |key| {
            let words = |members: &Members<'a>| words(members.raw(key)?, MAX_MESSAGE_DEPTH);
            words(&self.error).or_else(|| words(&self.top))
        };
        let is_not_the_code = |text: &Cow<'_, str>| Some(&**text) != code;
        // An empty `detail` gives way to a `title`, unless that only names the status.
        let says_something = |text: &Cow<'_, str>| {
            !text.is_empty()
                && (self.raw(Key::Detail) != Some("\"\"") || text != reason_phrase(status))
        };
        // Beside an `error` in words, an object of this name may be the thing that was sent.
        let is_data = self.error.text.is_some() && self.top.string(Key::Message).is_none();
        in_members(Key::Message)
            .filter(|_| !is_data || self.error_text_is_code() || self.has_message_list())
            .or_else(|| {
                [Key::Description, Key::Detail, Key::Title]
                    .into_iter()
                    .find_map(|key| self.string(key).filter(says_something))
            })
            .or_else(|| self.error_text().filter(|_| !self.error_text_is_code()))
            .or_else(|| self.top.text.as_deref().map(Cow::from))
            .or_else(|| {
                let others = [
                    Key::Remark,
                    Key::Reason,
                    Key::Detail,
                    Key::Errors,
                    Key::OtherError,
                    Key::Error,
                ];
                others
                    .into_iter()
                    .filter_map(in_members)
                    .chain(self.error_text())
                    .find(is_not_the_code)
            })
            .or_else(|| self.string(Key::Message))
            .or_else(|| self.string(Key::Detail))
    }

    fn has_message_list(&self) -> bool {
        self.top.raw(Key::Message).is_some_and(|raw| raw.starts_with('['))
    }

    pub(super) fn param(&self) -> Option<Cow<'_, str>> {
        self.string(Key::Param)
    }

    pub(super) fn id(&self, key: Key) -> Option<Cow<'_, str>> {
        self.string(key).filter(|id| !id.is_empty())
    }

    pub(super) fn retryable(&self) -> Option<bool> {
        self.error.boolean(Key::Retryable).or_else(|| self.top.boolean(Key::Retryable))
    }

    /// Each wait that the body states, in order of preference.
    pub(super) fn waits(&self) -> [Option<Duration>; 3] {
        let delay =
            || seconds(self.typed_detail(WAIT_DETAIL)?.string(Key::RetryDelay)?.strip_suffix('s')?);
        [wait(&self.error), wait(&self.top), delay()]
    }

    /// A wait one level down. It may be the request's own data, so it makes nothing retryable.
    pub(super) fn nested_wait(&self) -> Option<Duration> {
        [Key::Extensions, Key::Details, Key::Data].into_iter().find_map(|key| {
            // Most errors have no wait, and should not pay for a search.
            self.raw(key).filter(|raw| raw.contains("etry")).and_then(|_| wait(&self.inner(key)?))
        })
    }

    /// The name of each quota that the details say is used up.
    pub(super) fn spent_quotas(&self) -> impl Iterator<Item = Cow<'a, str>> {
        let listed = self.typed_detail(QUOTA_DETAIL).and_then(|detail| detail.raw(Key::Violations));
        let single = self.typed_detail(CODE_DETAIL).and_then(|detail| detail.raw(Key::Extensions));
        let quotas = listed.into_iter().flat_map(items).chain(single);
        quotas.filter_map(|quota| Members::parse(quota).string(Key::Quota))
    }

    pub(super) fn details(&self) -> Option<&'a str> {
        // `detail` is a list where it is not a sentence.
        let list = || self.top.raw(Key::Detail).filter(|raw| raw.starts_with(['[', '{']));
        self.raw(Key::Details).or(self.raw(Key::Errors)).or(self.raw(Key::Data)).or_else(list)
    }

    /// The item of `details` whose `@type` ends in `name`.
    fn typed_detail(&self, name: &str) -> Option<Members<'a>> {
        let list =
            self.raw(Key::Details).filter(|raw| raw.starts_with('[') && raw.contains(name))?;
        let is_named = |detail: &Members<'_>| {
            detail.string(Key::DetailType).is_some_and(|url| url.ends_with(name))
        };
        items(list).filter(|item| item.contains(name)).map(Members::parse).find(is_named)
    }
}

pub(super) fn provider_errors(raw: Option<&str>) -> Vec<ProviderError> {
    let Some(raw) = raw else { return Vec::new() };
    let objects = items(raw).filter(|item| item.starts_with('{')).take(MAX_PROVIDER_ERRORS);
    let failures = objects.map(Members::parse).map(|item| {
        let text = |key| item.string(key).unwrap_or_default();
        ProviderError::new(text(Key::Provider), text(Key::Code), text(Key::Message))
            .with_error_type(item.string(Key::Type).unwrap_or_else(|| text(Key::Code)))
            .with_retryable(item.boolean(Key::Retryable) == Some(true))
    });
    failures.collect()
}

fn wait(members: &Members<'_>) -> Option<Duration> {
    let number = |key| seconds(members.raw(key)?.trim_matches('"'));
    number(Key::RetryAfter)
        .filter(|wait| !wait.is_zero())
        .or_else(|| Some(number(Key::RetryAfterMs)? / 1000))
        .or_else(|| number(Key::RetryAfter))
}

/// The words in a string, in the first item of a list, or in an object's own message.
fn words(raw: &str, depth: u8) -> Option<Cow<'_, str>> {
    match raw.as_bytes().first()? {
        b'"' => string(raw).filter(|text| !text.is_empty()),
        b'[' => words(items(raw).next()?, depth.checked_sub(1)?),
        b'{' => {
            let (members, depth) = (Members::parse(raw), depth.checked_sub(1)?);
            let keys = [
                Key::Message,
                Key::Description,
                Key::Remark,
                Key::Detail,
                Key::Title,
                Key::Text,
                Key::Error,
                Key::OtherError,
            ];
            keys.into_iter().find_map(|key| words(members.raw(key)?, depth))
        }
        _ => None,
    }
}

fn is_name(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
}

fn is_present(error: &Members<'_>) -> bool {
    error.is_object || error.text.as_deref().is_some_and(|text| !text.is_empty())
}

fn is_failed(task: &Members<'_>, error: &Members<'_>) -> bool {
    has_failed_status(task) && is_present(error)
}

pub(super) fn has_failed_status(task: &Members<'_>) -> bool {
    let is_failure =
        |status: &str| ["\"error\"", "\"failed\""].iter().any(|s| s.eq_ignore_ascii_case(status));
    task.raw(Key::Status).is_some_and(is_failure)
}
