//! Whether a body that came with a success says that the call has failed.

use super::body::{Body, has_failed_status};
use super::key::Key;
use super::known::members::{BESIDE_A_FAILED_STATUS, BESIDE_AN_ERROR};
use super::members::Members;
use crate::raw_json::is_blank;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    /// `"success": false`, or what a protocol has in its place.
    Unsuccessful,
    /// A `status` of `error` or `failed` beside an `error`. Asking again gives the same answer.
    FailedTask,
}

impl Body<'_> {
    pub(super) fn outcome(&self) -> Option<Outcome> {
        // An envelope with `retryable` may have `"status":"error"` on every body, a pending one too.
        let has_a_constant_status =
            self.top.raw(Key::Status).is_some() && self.error.raw(Key::Retryable).is_some();
        let is_failed_without_error = || {
            self.top.boolean(Key::Success) == Some(false)
                && self.top.raw(Key::Status) != Some("\"error\"")
                && has_failed_status(&self.top)
                && !has_a_constant_status
        };
        if self.is_list {
            None
        } else if self.is_failed_task && !has_a_constant_status || is_failed_without_error() {
            Some(Outcome::FailedTask)
        } else {
            let is_unsuccessful =
                self.is_failed_task || self.top.boolean(Key::Success) == Some(false);
            (is_unsuccessful || self.is_refusal()).then_some(Outcome::Unsuccessful)
        }
    }

    /// These shapes could be a success's too, so each must come with its explanation.
    pub(super) fn is_refusal(&self) -> bool {
        self.is_not_ok() || self.is_failed_call() || self.is_failed_query()
    }

    /// Whether the protocol says that no part of the request was carried out.
    pub(super) fn is_refused_whole(&self) -> bool {
        self.is_not_ok() || self.is_failed_query() && self.error.raw(Key::Path).is_none()
    }

    fn is_not_ok(&self) -> bool {
        let has = |key| self.top.raw(key).is_some_and(|raw| !is_blank(raw));
        self.top.boolean(Key::Ok) == Some(false)
            && (self.has_error()
                || has(Key::Errors)
                || has(Key::Message)
                || has(Key::Code) && has(Key::Remark))
    }

    /// JSON-RPC. Version 1.0 has no name, and a `result` of null.
    fn is_failed_call(&self) -> bool {
        let top = &self.top;
        (top.raw(Key::RpcVersion).is_some() || top.is_null(Key::RpcResult))
            && top.raw(Key::RpcResult).is_none()
            && self.has_error()
    }

    /// GraphQL. A list of errors can also be what was asked for, but its items then have more in them.
    fn is_failed_query(&self) -> bool {
        const OWN_KEYS: [Key; 6] =
            [Key::Message, Key::Locations, Key::Path, Key::Extensions, Key::Type, Key::Code];
        let (top, first) = (&self.top, &self.error);
        let is_surely_graphql = top.is_null(Key::Data)
            || [Key::Locations, Key::Extensions].iter().any(|key| first.raw(*key).is_some());
        top.raw(Key::Errors).is_some_and(|errors| errors.starts_with('['))
            && top.raw(Key::Data).is_none_or(|data| data == "{}")
            && first.string(Key::Message).is_some()
            && (is_surely_graphql
                || top.has_only(&[Key::Errors, Key::Extensions, Key::Data])
                    && first.has_only(&OWN_KEYS))
    }

    /// Whether the whole body is an error and its explanation, as opposed to a record that has one.
    pub(super) fn is_only_an_error(&self) -> bool {
        let (top, error) = (&self.top, &self.error);
        let says = |members: &Members<'_>, keys: &[Key]| {
            keys.iter().filter_map(|key| members.raw(*key)).any(|raw| !is_blank(raw))
        };
        let is_explained = match &error.text {
            Some(text) => !is_all_well(text),
            None => says(error, &[Key::Code, Key::Type, Key::Message, Key::Remark]),
        };
        let is_typed_as_one =
            top.raw(Key::Type) == Some("\"error\"") && top.has_only(&[Key::Type, Key::RequestId]);
        let is_lone_error =
            self.has_error() && is_explained && (top.has_only(&BESIDE_AN_ERROR) || is_typed_as_one);
        let is_lone_status = has_failed_status(top)
            && says(top, &[Key::Errors, Key::Message])
            && top.has_only(&BESIDE_A_FAILED_STATUS);
        top.is_whole && !self.is_list && (is_lone_error || is_lone_status)
    }

    /// Whether there is an `error` with something in it.
    pub(super) fn has_error(&self) -> bool {
        let is_none = self.error.raw(Key::Code) == Some("0")
            && self.error.string(Key::Message).is_some_and(|text| is_all_well(&text));
        self.has_error_member && (self.error.has_content && !is_none || !self.error.is_object)
    }

    pub(super) fn is_error_event(&self) -> bool {
        self.has_error()
            || [Key::Type, Key::Kind].iter().any(|key| self.top.raw(*key) == Some("\"error\""))
            || self.outcome().is_some()
    }

    /// Whether this is an error's envelope, as opposed to a description of accepted work.
    pub(super) fn is_envelope(&self) -> bool {
        !self.is_list
            && (self.has_error() && self.error.is_object
                || self.top.boolean(Key::Retryable).is_some() && self.top.raw(Key::Code).is_some())
    }
}

/// What some APIs put in an `error` to say that there is none.
fn is_all_well(text: &str) -> bool {
    ["ok", "success", "none", "no error", "null", "false", "0"]
        .iter()
        .any(|word| text.eq_ignore_ascii_case(word))
}

/// An event stream of AWS's names each failure's event after its exception.
pub(super) fn is_error_name(event: &str) -> bool {
    event == "error" || event.ends_with("Exception")
}
