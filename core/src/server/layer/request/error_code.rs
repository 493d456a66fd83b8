//! What rides on an error's response, so that the error can be reported as that leaves.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use apifault_runtime::interop::log::Summary;

use super::{Ending, Report, RequestId};

/// The public code of an error response under an `ErrorLayer`. It is in the response's extensions.
///
/// ```
/// # #[cfg(feature = "axum")]
/// # tokio::runtime::Runtime::new().unwrap().block_on(async {
/// # use axum::{Router, body::Body, extract::Request, routing::get};
/// # use tower::ServiceExt;
/// use apifault::layer::{ErrorCode, ErrorLayer};
///
/// let app = Router::new().layer(ErrorLayer::new());
/// let response = app.oneshot(Request::get("/nowhere").body(Body::empty()).unwrap()).await.unwrap();
/// assert_eq!(response.extensions().get::<ErrorCode>().unwrap().as_str(), "not_found");
/// # });
/// ```
#[derive(Clone)]
pub struct ErrorCode(Arc<Record>);

// The request in it holds the user's hooks, but a caller can only read the code, which never changes.
impl UnwindSafe for ErrorCode {}
impl RefUnwindSafe for ErrorCode {}

struct Record {
    report: Report,
    keeper: Keeper,
}

/// What sees to it that an error gets an ending.
pub(crate) enum Keeper {
    /// It is on a request's list of pending errors, or is about to leave a layer.
    Layer,
    /// No layer may ever see it, so it ends when it is dropped. It may have been made in a request.
    Itself(Option<RequestId>),
}

impl ErrorCode {
    /// The code.
    #[must_use]
    pub fn as_str(&self) -> &str {
        self.summary().code.as_deref().unwrap_or_default()
    }

    pub(crate) fn new(report: Report, keeper: Keeper) -> Self {
        Self(Arc::new(Record { report: report.in_the_current_span(), keeper }))
    }

    pub(crate) fn summary(&self) -> &Summary {
        &self.0.report.summary
    }

    pub(crate) fn end(&self, ending: Ending<'_>) {
        self.0.report.end(ending);
    }

    pub(super) fn is_same_error(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether the log would learn nothing from `other` that this does not tell.
    pub(super) fn repeats(&self, other: &Self) -> bool {
        let [own, other] = [self, other].map(Self::summary);
        (&own.code, &own.internal_code) == (&other.code, &other.internal_code)
            && own.cause.text() == other.cause.text()
            && own.location == other.location
    }
}

#[cfg(feature = "openapi")]
impl ErrorCode {
    pub(crate) fn has_left_a_layer(&self) -> bool {
        self.0.report.is_sent.load(std::sync::atomic::Ordering::Relaxed)
    }

    /// `None` if the code is only for the log.
    pub(crate) fn as_sent(&self) -> Option<&str> {
        self.summary()
            .code
            .as_deref()
            .filter(|_| !matches!(self.0.report.origin, super::Origin::Passed))
    }

    /// The names of the type and the variant. For an internal variant, it is the one that callers get.
    pub(crate) fn public_variant(&self) -> Option<(&'static str, &'static str)> {
        let super::Origin::Variant(table, position) = self.0.report.origin else { return None };
        let own = table.rows.get(position)?;
        let mut with_its_code =
            [own].into_iter().chain(table.rows).filter(|row| row.code == own.code);
        Some((table.name, with_its_code.find(|row| row.internal_code.is_none())?.variant))
    }
}

impl Drop for Record {
    fn drop(&mut self) {
        let Keeper::Itself(made_in) = &self.keeper else { return };
        // tonic drops the status that ends a stream while the layer polls that stream.
        let call = RequestId::streaming().filter(|request| request.grpc_call().is_some());
        self.report.end(match (&call, made_in) {
            (Some(call), _) => Ending::Embedded(call),
            (None, Some(request)) => Ending::Discarded(request),
            (None, None) => Ending::Dropped,
        });
    }
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

impl fmt::Debug for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ErrorCode").field(&self.as_str()).finish()
    }
}

/// The source of a `tonic::Status`, which tonic does not send.
#[cfg(feature = "tonic-server")]
#[derive(Debug)]
pub(crate) struct CodeInStatus(pub(crate) ErrorCode);

#[cfg(feature = "tonic-server")]
impl fmt::Display for CodeInStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[cfg(feature = "tonic-server")]
impl std::error::Error for CodeInStatus {}
