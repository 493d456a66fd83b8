use bytes::Bytes;
use http::{HeaderMap, HeaderName, HeaderValue, Response, StatusCode};

use crate::encode::Resolved;
use crate::model::envelope::{Envelope, Layout};
use crate::model::headers::{self, REQUEST_ID, SHOULD_RETRY};
use crate::model::{ApiError, Headers};
#[cfg(any(feature = "tower", feature = "actix"))]
use crate::report::scope::{self, ErrorEvent, RequestId, Unscoped};

/// An error on its way out, with a choice of envelope and request id.
///
/// Each `to_` method logs the error if the `tracing` feature is on. Under an `ErrorLayer` it
/// also uses the request's id, unless one was given, and calls the layer's hook.
///
/// ```
/// use apifault::{ApiError, Reply, envelope::Bluefly};
///
/// #[derive(Debug, ApiError)]
/// #[api(status = 404)]
/// struct NotFound;
///
/// let reply = Reply::new(&NotFound).envelope::<Bluefly>().request_id("req_1");
/// assert_eq!(
///     reply.to_json(),
///     r#"{"error":{"code":"not_found","message":"Not found","request_id":"req_1"}}"#,
/// );
/// ```
#[derive(Debug, Clone, Copy)]
#[must_use]
pub struct Reply<'a> {
    error: &'a dyn ApiError,
    request_id: Option<&'a str>,
    pub(crate) layout: Option<&'static Layout>,
    pub(crate) status: Option<StatusCode>,
    #[cfg(feature = "tracing")]
    pub(crate) cause: Option<crate::report::log::Cause<'a>>,
}

/// Stands in for the layer's type where no layer is compiled.
#[cfg(not(any(feature = "tower", feature = "actix")))]
enum RequestId {}

impl<'a> Reply<'a> {
    /// A reply in the error's own envelope.
    #[inline]
    pub fn new(error: &'a dyn ApiError) -> Self {
        Self {
            error,
            request_id: None,
            layout: None,
            status: None,
            #[cfg(feature = "tracing")]
            cause: None,
        }
    }

    /// Uses this envelope instead of the error's own.
    pub fn envelope<E: Envelope>(mut self) -> Self {
        self.layout = Some(Layout::of::<E>());
        self
    }

    /// Puts this id in the body, the headers and the log event. An `ErrorLayer` sets the header to
    /// its own id all the same.
    #[inline]
    pub fn request_id(mut self, id: &'a str) -> Self {
        self.request_id = Some(id);
        self
    }

    /// The whole response.
    #[must_use]
    pub fn to_response(&self) -> Response<Bytes> {
        self.respond_with(|body| body)
    }

    /// Wraps the body first: moving a finished response into another type is slow.
    #[inline]
    pub(crate) fn respond_with<B>(&self, wrap: impl FnOnce(Bytes) -> B) -> Response<B> {
        self.in_scope(|id, scope| {
            let error = self.resolve();
            let mut problems = Vec::new();
            let mut response = error.encode(id, &mut problems, |body, headers| {
                let mut response = Response::new(wrap(body));
                *response.headers_mut() = headers.clone();
                response
            });
            *response.status_mut() = error.status;
            self.write_headers(&error, scope, response.headers_mut());
            #[cfg(any(feature = "tower", feature = "actix"))]
            if id.is_none() && Unscoped::is_wanted() {
                response.extensions_mut().insert(unscoped(&error));
            }
            self.report(error.status, id, scope, &problems);
            response
        })
    }

    /// The envelope alone, on one line.
    #[must_use]
    pub fn to_json(&self) -> String {
        self.in_scope(|id, scope| {
            let error = self.resolve();
            let mut problems = Vec::new();
            let body = error.body(id, &mut problems);
            self.report(error.status, id, scope, &problems);
            // Only a `RawValue` brings line breaks, and in JSON they are mere white space.
            String::from_utf8_lossy(&body).replace(['\n', '\r'], " ")
        })
    }

    /// A server-sent event named `error`, with the envelope as its data.
    #[must_use]
    pub fn to_sse_event(&self) -> Bytes {
        format!("event: error\ndata: {}\n\n", self.to_json()).into()
    }

    pub(crate) fn report_only(&self, problems: &[String]) {
        self.in_scope(|id, scope| self.report(self.error.status(), id, scope, problems));
    }

    #[inline]
    fn resolve(&self) -> Resolved<'a> {
        Resolved::new(self.error, self.layout, self.status)
    }

    #[inline]
    fn in_scope<R>(&self, work: impl FnOnce(Option<&str>, Option<&RequestId>) -> R) -> R {
        #[cfg(any(feature = "tower", feature = "actix"))]
        return scope::with_current(|scope| {
            work(self.request_id.or(scope.map(RequestId::as_str)), scope)
        });
        #[cfg(not(any(feature = "tower", feature = "actix")))]
        work(self.request_id, None)
    }

    #[inline]
    fn write_headers(&self, error: &Resolved<'_>, scope: Option<&RequestId>, map: &mut HeaderMap) {
        let (id_header, id, should_retry_header) = match scope {
            #[cfg(any(feature = "tower", feature = "actix"))]
            Some(id) => (Some(&id.rules.id_header), Some(&id.value), id.rules.should_retry_header),
            _ => (None::<&HeaderName>, None::<&HeaderValue>, true),
        };
        if !should_retry_header {
            map.remove(SHOULD_RETRY);
        }
        if let Some(wait) = error.retry.wait() {
            headers::write_wait(map, wait);
        }
        if let Some(id) = self.request_id.map_or_else(|| id.cloned(), headers::sendable) {
            error.layout.write_request_id(map, &id);
            let default = || const { HeaderName::from_static(REQUEST_ID) };
            headers::set(map, id_header.map_or_else(default, HeaderName::clone), id);
        }
        if error.may_have_headers() {
            if let Some(limit) = error.value.rate_limit() {
                limit.write_to(map);
            }
            error.value.write_headers(&mut Headers(map));
        }
    }

    #[inline]
    #[cfg_attr(not(any(feature = "tower", feature = "actix")), allow(unused_variables))]
    fn report(
        &self,
        status: StatusCode,
        id: Option<&str>,
        scope: Option<&RequestId>,
        problems: &[String],
    ) {
        #[cfg(feature = "tracing")]
        crate::report::log::error_sent(self.error, status, id, self.cause, problems);
        #[cfg(any(feature = "tower", feature = "actix"))]
        if let Some(hook) = scope.and_then(|scope| scope.rules.hook.as_deref()) {
            hook(&ErrorEvent {
                code: self.error.code(),
                internal_code: self.error.internal_code(),
                status,
                request_id: id.unwrap_or_default(),
            });
        }
    }
}

#[cfg(any(feature = "tower", feature = "actix"))]
#[cold]
fn unscoped(error: &Resolved<'_>) -> Unscoped {
    let placeholder = scope::random_id().to_str().unwrap_or_default().to_owned();
    Unscoped {
        body: error.body(Some(&placeholder), &mut Vec::new()),
        placeholder,
        layout: error.layout,
        code: error.value.code().to_owned(),
        internal_code: error.value.internal_code().map(str::to_owned),
    }
}
