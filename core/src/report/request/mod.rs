//! The request that the current thread is working on, while a layer polls its handler.
//!
//! An error is encoded once, at the place where it becomes a response. This is how the request
//! id gets there without the handler passing it along.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use bytes::Bytes;
use http::{Extensions, HeaderName, HeaderValue, StatusCode};

use super::Sent;
use crate::encode::{Resolved, Stamp};
use crate::model::envelope::Layout;
use crate::model::json;

scoped_tls::scoped_thread_local!(static CURRENT: RequestId);

static LIVE_LAYERS: AtomicUsize = AtomicUsize::new(0);

/// The id of a request that passed through an `ErrorLayer`.
///
/// It is in the request's extensions: take `Extension<RequestId>` in axum and
/// `ReqData<RequestId>` in actix-web, or call [`current`](Self::current).
#[derive(Clone)]
pub struct RequestId {
    pub(crate) value: HeaderValue,
    pub(crate) rules: Arc<Rules>,
}

impl RequestId {
    /// The id of the request that is being handled, if a layer is running this code.
    #[must_use]
    pub fn current() -> Option<Self> {
        with_current(|id| id.cloned())
    }

    /// The id: visible ASCII, 1 to 200 bytes.
    #[must_use]
    pub fn as_str(&self) -> &str {
        self.value.to_str().unwrap_or_default()
    }

    /// Runs `work` as part of this request.
    ///
    /// Use it in a spawned task or a response stream, which the layer does not run. An error
    /// that is encoded inside gets this id in its body and its log event, and reaches the hook.
    pub fn scope<R>(&self, work: impl FnOnce() -> R) -> R {
        CURRENT.set(self, work)
    }

    #[inline]
    pub(super) fn stamp(&self) -> Stamp<'_> {
        Stamp {
            id: Some(self.as_str()),
            id_value: Some(&self.value),
            id_header: Some(&self.rules.id_header),
            should_retry_header: self.rules.should_retry_header,
        }
    }

    #[inline]
    pub(super) fn call_hook(&self, sent: &Sent<'_>) {
        if let Some(hook) = &self.rules.hook {
            hook(&ErrorEvent {
                code: sent.error.code(),
                internal_code: sent.error.internal_code(),
                status: sent.status,
                request_id: sent.request_id.unwrap_or_default(),
            });
        }
    }
}

impl fmt::Display for RequestId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for RequestId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("RequestId").field(&self.as_str()).finish()
    }
}

#[inline]
pub(crate) fn with_current<R>(work: impl FnOnce(Option<&RequestId>) -> R) -> R {
    if CURRENT.is_set() { CURRENT.with(|id| work(Some(id))) } else { work(None) }
}

/// `req_` and 128 bits that cannot be guessed, in hex.
///
/// Each `RandomState` has a new key, derived from one that the operating system gave this thread.
/// Asking the system for every id would double what the layer costs.
pub(crate) fn random_id() -> HeaderValue {
    let keyed = RandomState::new();
    let bytes = [0_u8, 1].map(|half| keyed.hash_one(half).to_le_bytes());
    let mut id = *b"req_00000000000000000000000000000000";
    for (digits, byte) in id[4..].chunks_exact_mut(2).zip(bytes.as_flattened()) {
        digits.copy_from_slice(&json::hex(*byte));
    }
    HeaderValue::from_bytes(&id).expect("hex digits are a valid header value")
}

/// An error that was sent, as given to the `on_error` hook.
#[derive(Debug, Clone, Copy)]
pub struct ErrorEvent<'a> {
    pub(crate) code: &'a str,
    pub(crate) internal_code: Option<&'a str>,
    pub(crate) status: StatusCode,
    pub(crate) request_id: &'a str,
}

impl<'a> ErrorEvent<'a> {
    /// The public code.
    #[must_use]
    pub fn code(&self) -> &'a str {
        self.code
    }

    /// The code of a `public_as` variant.
    #[must_use]
    pub fn internal_code(&self) -> Option<&'a str> {
        self.internal_code
    }

    /// The status.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The request's id.
    #[must_use]
    pub fn request_id(&self) -> &'a str {
        self.request_id
    }
}

type Hook = dyn Fn(&ErrorEvent<'_>) + Send + Sync;

/// The settings of a layer that apply to every error under it.
#[derive(Clone)]
pub(crate) struct Rules {
    pub(crate) id_header: HeaderName,
    pub(crate) should_retry_header: bool,
    pub(crate) hook: Option<Arc<Hook>>,
    _live: Arc<LiveLayer>,
}

impl Default for Rules {
    fn default() -> Self {
        LIVE_LAYERS.fetch_add(1, Ordering::Relaxed);
        Self {
            id_header: HeaderName::from_static(crate::model::headers::REQUEST_ID),
            should_retry_header: true,
            hook: None,
            _live: Arc::new(LiveLayer),
        }
    }
}

struct LiveLayer;

impl Drop for LiveLayer {
    fn drop(&mut self) {
        LIVE_LAYERS.fetch_sub(1, Ordering::Relaxed);
    }
}

/// Rides on a response that was built outside any request, in a spawned task say, so that a
/// layer that meets it later can still put the id in its body.
#[derive(Debug, Clone)]
pub(crate) struct Unscoped {
    /// The body as it would be with `placeholder` as the request id.
    pub(crate) body: Bytes,
    pub(crate) placeholder: String,
    pub(crate) layout: &'static Layout,
    pub(crate) code: String,
    pub(crate) internal_code: Option<String>,
}

impl Unscoped {
    #[cold]
    fn new(error: &Resolved<'_>) -> Self {
        let placeholder = random_id().to_str().unwrap_or_default().to_owned();
        Self {
            body: error.body(Some(&placeholder), &mut Vec::new()),
            placeholder,
            layout: error.layout,
            code: error.value.code().to_owned(),
            internal_code: error.value.internal_code().map(str::to_owned),
        }
    }
}

#[inline]
pub(super) fn leave_for_a_layer(error: &Resolved<'_>, extensions: &mut Extensions) {
    // A program without a layer should not pay for one.
    if LIVE_LAYERS.load(Ordering::Relaxed) > 0 {
        extensions.insert(Unscoped::new(error));
    }
}
