//! Whether a body that came with a success says that the call has failed.

use super::body::Body;
use super::members::Key;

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
        let is_constant =
            self.top.raw(Key::Status).is_some() && self.error.raw(Key::Retryable).is_some();
        if self.is_list {
            None
        } else if self.is_failed_task && !is_constant {
            Some(Outcome::FailedTask)
        } else {
            let is_unsuccessful =
                self.is_failed_task || self.top.boolean(Key::Success) == Some(false);
            (is_unsuccessful || self.is_refusal()).then_some(Outcome::Unsuccessful)
        }
    }

    /// These shapes could be a success's too, so each must come with its explanation and no result.
    fn is_refusal(&self) -> bool {
        let top = &self.top;
        let is_explained = || {
            self.has_error()
                || [Key::Code, Key::Errors, Key::Message, Key::Remark]
                    .iter()
                    .any(|key| top.raw(*key).is_some())
        };
        let is_not_ok = top.boolean(Key::Ok) == Some(false) && is_explained();
        let is_failed_call = top.raw(Key::RpcVersion).is_some()
            && top.raw(Key::RpcResult).is_none()
            && self.has_error();
        let has_only_errors = top.raw(Key::Errors).is_some_and(|errors| errors.starts_with('['))
            && top.has_only(&[Key::Errors, Key::Extensions])
            && self.error.string(Key::Message).is_some();
        is_not_ok || is_failed_call || has_only_errors
    }

    /// Whether there is an `error` with something in it.
    pub(super) fn has_error(&self) -> bool {
        self.has_error_member && (self.error.has_content || !self.error.is_object)
    }

    pub(super) fn is_error_event(&self) -> bool {
        self.has_error() || self.top.raw(Key::Type) == Some("\"error\"") || self.outcome().is_some()
    }

    /// Whether this is an error's envelope, as opposed to a description of accepted work.
    pub(super) fn is_envelope(&self) -> bool {
        !self.is_list
            && (self.has_error() && self.error.is_object
                || self.top.boolean(Key::Retryable).is_some() && self.top.raw(Key::Code).is_some())
    }
}
