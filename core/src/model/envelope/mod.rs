//! The JSON shapes that errors are sent in.
//!
//! An envelope is a description of a body. The encoder, the reference and the OpenAPI schema all
//! follow from it, for the six here and for one of your own:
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

use http::{HeaderName, HeaderValue};

pub use self::builtin::{
    BabySea, Beatra, Bluefly, Problem, Standard, SuccessFlag, WithoutRetryHeader,
};
use crate::model::ApiError;

/// A wire shape for errors. See the [module](self) for an example.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an `Envelope`",
    label = "use a type from `apifault::envelope`, or implement `Envelope` for this one"
)]
pub trait Envelope {
    /// The members of the body, in order.
    const BODY: Members;

    /// The `content-type` header.
    const CONTENT_TYPE: &'static str = "application/json";

    /// A header, in lower case, that carries the request id besides `x-request-id`.
    const REQUEST_ID_HEADER: Option<&'static str> = None;

    /// Whether to send `x-should-retry`.
    const SHOULD_RETRY_HEADER: bool = true;
}

/// The members of a JSON object: each one's key, and what it holds.
pub type Members = &'static [(&'static str, Member)];

/// What one member of an envelope holds. Optional ones are left out when there is no value.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub enum Member {
    /// The code.
    Code,
    /// The type.
    Type,
    /// The public message.
    Message,
    /// Whether the error is retryable, as a boolean.
    Retryable,
    /// The status, as a number.
    Status,
    /// Optional: the pointer to the request field at fault.
    Param,
    /// Optional: the details.
    Details,
    /// Optional: the upstreams' failures, as an array.
    ProviderErrors,
    /// Optional: the request id.
    RequestId,
    /// Optional: the code's `docs_url`.
    DocsUrl,
    /// RFC 9457's `type`: the code's `docs_url`, else `about:blank`.
    ProblemType,
    /// RFC 9457's `title`: the code's description if it has a `docs_url`, else the status's
    /// reason phrase.
    ProblemTitle,
    /// A constant string.
    Text(&'static str),
    /// A constant boolean.
    Bool(bool),
    /// A nested object.
    Object(Members),
    /// An array that holds one object, as in `{"errors":[{…}]}`.
    ObjectInArray(Members),
    /// Optional: any other value, such as a timestamp. The function runs for each response.
    Computed(fn(&dyn ApiError) -> Option<serde_json::Value>),
}

/// An [`Envelope`] as a value, for [`ApiError::layout`].
#[derive(Debug)]
pub struct Layout {
    pub(crate) body: Members,
    pub(crate) content_type: &'static str,
    pub(crate) request_id_header: Option<&'static str>,
    pub(crate) should_retry_header: bool,
}

impl Layout {
    /// The layout of `E`. The build fails if its content type or header name cannot be sent.
    #[must_use]
    pub const fn of<E: Envelope>() -> &'static Self {
        const {
            std::mem::forget(HeaderValue::from_static(E::CONTENT_TYPE));
            if let Some(name) = E::REQUEST_ID_HEADER {
                std::mem::forget(HeaderName::from_static(name));
            }
            &Self {
                body: E::BODY,
                content_type: E::CONTENT_TYPE,
                request_id_header: E::REQUEST_ID_HEADER,
                should_retry_header: E::SHOULD_RETRY_HEADER,
            }
        }
    }
}
