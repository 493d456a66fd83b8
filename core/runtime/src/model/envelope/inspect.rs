//! What the other apifault crates read of an envelope. It is a trait, so that it adds nothing to the public type.

use super::places::{self, Place};
use super::{Layout, Member, Members, RetryAfter};

/// What the body of a response is. An event is JSON in any case.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Format {
    /// The envelope's members.
    Json,
    /// The bare message.
    Text,
    /// There is none, nor a content type.
    Empty,
}

/// The constants of the [`Envelope`](super::Envelope) that a layout was made from.
pub trait InspectLayout {
    /// `BODY`.
    fn body(&self) -> Members;

    /// What a response's body is.
    fn format(&self) -> Format;

    /// `CONTENT_TYPE`.
    fn content_type(&self) -> &'static str;

    /// `REQUEST_ID_HEADER`.
    fn request_id_header(&self) -> Option<&'static str>;

    /// `SHOULD_RETRY_HEADER`.
    fn should_retry_header(&self) -> bool;

    /// `RETRY_AFTER`.
    fn retry_after(&self) -> RetryAfter;

    /// `EVENT_NAME`.
    fn event_name(&self) -> Option<&'static str>;

    /// Each member that holds a value, in the order in which they are sent.
    fn places(&self) -> Vec<Place> {
        places::in_body(self.body())
    }

    /// Whether the body has a member for which `is_it` holds.
    fn has(&self, is_it: impl Fn(Member) -> bool) -> bool {
        self.places().iter().any(|place| is_it(place.member))
    }
}

#[doc(hidden)]
impl InspectLayout for Layout {
    fn body(&self) -> Members {
        self.body
    }

    fn format(&self) -> Format {
        self.format
    }

    fn content_type(&self) -> &'static str {
        self.content_type
    }

    fn request_id_header(&self) -> Option<&'static str> {
        self.request_id_header
    }

    fn should_retry_header(&self) -> bool {
        self.should_retry_header
    }

    fn retry_after(&self) -> RetryAfter {
        self.retry_after
    }

    fn event_name(&self) -> Option<&'static str> {
        self.event_name
    }
}
