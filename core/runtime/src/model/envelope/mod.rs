//! The shapes that errors are sent in.
//!
//! An envelope is a description of a body. The encoder, the reference and the OpenAPI schema all
//! follow from it, for those here and for one of your own. A simple one fits in an attribute:
//!
//! ```
//! use apifault::ApiError;
//!
//! #[derive(Debug, ApiError)]
//! #[api(body(error = code, reason = message), status = 404)]
//! struct NotFound;
//!
//! assert_eq!(NotFound.to_response().body(), r#"{"error":"not_found","reason":"Not found"}"#);
//! ```
//!
//! For more than that can say, implement [`Envelope`]:
//!
//! ```
//! use apifault::ApiError;
//! use apifault::envelope::{Envelope, Member, Members};
//!
//! struct Flat;
//!
//! impl Envelope for Flat {
//!     const BODY: Members = &[("error", Member::Code), ("reason", Member::Message)];
//! }
//!
//! #[derive(Debug, ApiError)]
//! #[api(envelope = Flat, status = 404)]
//! struct NotFound;
//!
//! assert_eq!(NotFound.to_response().body(), r#"{"error":"not_found","reason":"Not found"}"#);
//! ```

mod builtin;
pub(crate) mod detail_fate;
pub(crate) mod inspect;
mod member;
pub(crate) mod places;

use std::fmt;

use http::{HeaderName, HeaderValue};

pub use self::builtin::{
    Anthropic, BabySea, Beatra, Bluefly, Empty, Google, JsonApi, OAuth, OpenAi, PlainText, Problem,
    Standard, SuccessFlag, WithoutRetryHeader,
};
pub(crate) use self::inspect::Format;
pub use self::member::{Member, Members};

/// The shape of an error's body, and the headers that go with it.
///
/// To change one constant of a built-in envelope, reuse its `BODY`:
///
/// ```
/// use apifault::ApiError;
/// use apifault::envelope::{Envelope, Members, Standard};
///
/// struct Vendor;
///
/// impl Envelope for Vendor {
///     const BODY: Members = Standard::BODY;
///     const CONTENT_TYPE: &str = "application/vnd.shop+json";
/// }
///
/// #[derive(Debug, ApiError)]
/// #[api(envelope = Vendor, status = 409)]
/// struct SoldOut;
///
/// assert_eq!(SoldOut.to_response().headers()["content-type"], "application/vnd.shop+json");
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an `Envelope`",
    label = "use a type from `apifault::envelope`, or implement `Envelope` for this one"
)]
pub trait Envelope {
    /// The members of the body, in order.
    const BODY: Members;

    /// The `content-type` header: `application/json`, or `text/plain; charset=utf-8` under
    /// [`PLAIN_TEXT`](Self::PLAIN_TEXT).
    const CONTENT_TYPE: &'static str =
        if Self::PLAIN_TEXT { "text/plain; charset=utf-8" } else { "application/json" };

    /// A header, in lower case, that carries the request id besides `x-request-id`.
    const REQUEST_ID_HEADER: Option<&'static str> = None;

    /// Whether to send `x-should-retry`.
    const SHOULD_RETRY_HEADER: bool = true;

    /// How the headers state a wait.
    const RETRY_AFTER: RetryAfter = RetryAfter::SecondsAndMillis;

    /// The name of an error's event in a stream, if it has one.
    const EVENT_NAME: Option<&'static str> = Some("error");

    /// Whether a response's body is the bare message. Events and `Reply::to_json` still follow
    /// [`BODY`](Self::BODY).
    ///
    /// The message is not escaped, so the content type must be `text/plain` or `application/json`.
    const PLAIN_TEXT: bool = false;

    #[doc(hidden)]
    const __EMPTY: bool = false;
}

/// How an [`Envelope`]'s headers state a wait.
///
/// ```
/// use apifault::ApiError;
/// use apifault::envelope::{Envelope, Members, RetryAfter, Standard};
///
/// struct WholeSeconds;
///
/// impl Envelope for WholeSeconds {
///     const BODY: Members = Standard::BODY;
///     const RETRY_AFTER: RetryAfter = RetryAfter::Seconds;
/// }
///
/// #[derive(Debug, ApiError)]
/// #[api(envelope = WholeSeconds, status = 429, retry_after = "1500ms")]
/// struct TooFast;
///
/// let response = TooFast.to_response();
/// assert_eq!(response.headers()["retry-after"], "2");
/// assert!(!response.headers().contains_key("retry-after-ms"));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RetryAfter {
    /// `retry-after` in seconds, rounded up, and `retry-after-ms` if the wait is not whole seconds.
    SecondsAndMillis,
    /// Only `retry-after`, in seconds, rounded up.
    Seconds,
    /// Only `retry-after`, in seconds, rounded down. A caller that obeys it can be early.
    SecondsRoundedDown,
    /// Only `retry-after`, as an HTTP date.
    Date,
}

/// An [`Envelope`] as a value, for [`ApiError::layout`](crate::ApiError::layout).
///
/// ```
/// use apifault::{ApiError, envelope::Layout, envelope::PlainText, http::StatusCode};
///
/// #[derive(Debug)]
/// struct SoldOut;
///
/// impl ApiError for SoldOut {
/// #     fn code(&self) -> &str { "sold_out" }
/// #     fn status(&self) -> StatusCode { StatusCode::CONFLICT }
///     // `code` and `status` are left out here.
///     fn layout(&self) -> &'static Layout {
///         Layout::of::<PlainText>()
///     }
/// }
///
/// assert_eq!(SoldOut.to_response().body(), "Conflict");
/// ```
pub struct Layout {
    pub(crate) body: Members,
    pub(crate) content_type: &'static str,
    /// The same, checked at compile time. A constant cannot point at a `HeaderValue`.
    pub(crate) content_type_value: fn() -> HeaderValue,
    pub(crate) request_id_header: Option<&'static str>,
    pub(crate) should_retry_header: bool,
    pub(crate) retry_after: RetryAfter,
    pub(crate) event_name: Option<&'static str>,
    pub(crate) format: Format,
}

impl Layout {
    /// The layout of `E`. The build fails if its content type, header name or event name cannot be sent.
    #[must_use]
    pub const fn of<E: Envelope>() -> &'static Self {
        const {
            std::mem::forget(HeaderValue::from_static(E::CONTENT_TYPE));
            if let Some(name) = E::REQUEST_ID_HEADER {
                std::mem::forget(HeaderName::from_static(name));
            }
            if let Some(name) = E::EVENT_NAME {
                assert!(
                    is_one_word(name),
                    "`EVENT_NAME` is not a name; use visible ASCII, or `None`"
                );
            }
            assert!(
                !E::PLAIN_TEXT || is_shown_as_text(E::CONTENT_TYPE),
                "`PLAIN_TEXT` sends the message unescaped; set `CONTENT_TYPE` to `text/plain; charset=utf-8`",
            );
            &Self {
                body: E::BODY,
                content_type: E::CONTENT_TYPE,
                content_type_value: || const { HeaderValue::from_static(E::CONTENT_TYPE) },
                request_id_header: E::REQUEST_ID_HEADER,
                should_retry_header: E::SHOULD_RETRY_HEADER,
                retry_after: E::RETRY_AFTER,
                event_name: E::EVENT_NAME,
                format: match (E::__EMPTY, E::PLAIN_TEXT) {
                    (true, _) => Format::Empty,
                    (false, true) => Format::Text,
                    (false, false) => Format::Json,
                },
            }
        }
    }
}

impl fmt::Debug for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Layout")
            .field("body", &self.body)
            .field("content_type", &self.content_type)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

const fn is_one_word(text: &str) -> bool {
    let mut rest = text.as_bytes();
    while let [b'!'..=b'~', tail @ ..] = rest {
        rest = tail;
    }
    rest.is_empty() && !text.is_empty()
}

/// Whether a browser would never take a body of this type for markup or a script.
const fn is_shown_as_text(content_type: &str) -> bool {
    let (bytes, mut end) = (content_type.as_bytes(), 0);
    while end < bytes.len() && bytes[end] != b';' {
        end += 1;
    }
    matches!(bytes.split_at(end).0, b"text/plain" | b"application/json")
}
