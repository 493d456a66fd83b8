use bytes::Bytes;
use http::{Response, StatusCode};

use super::request::{self, RequestId};
use super::{Cause, Sent, log};
use crate::encode::{Resolved, Stamp};
use crate::model::ApiError;
use crate::model::envelope::{Envelope, Layout};

/// An error on its way out, with a choice of envelope, status and request id.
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
    status: Option<StatusCode>,
    pub(crate) cause: Option<Cause<'a>>,
}

impl<'a> Reply<'a> {
    /// A reply in the error's own envelope.
    #[inline]
    pub fn new(error: &'a dyn ApiError) -> Self {
        Self { error, request_id: None, layout: None, status: None, cause: None }
    }

    /// Uses this envelope instead of the error's own.
    pub fn envelope<E: Envelope>(mut self) -> Self {
        self.layout = Some(Layout::of::<E>());
        self
    }

    /// Sends this status, in the body too, instead of the error's own. It may be any status.
    pub fn status(mut self, status: StatusCode) -> Self {
        self.status = Some(status);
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

    #[inline]
    pub(crate) fn respond_with<B>(&self, wrap: impl FnOnce(Bytes) -> B) -> Response<B> {
        request::with_current(|request| {
            let (error, stamp, mut problems) = (self.resolve(), self.stamp(request), Vec::new());
            let mut response = error.response(&stamp, &mut problems, wrap);
            if stamp.id.is_none() {
                request::leave_for_a_layer(&error, response.extensions_mut());
            }
            self.report(error.status, request, stamp.id, &problems);
            response
        })
    }

    /// The envelope alone, on one line.
    #[must_use]
    pub fn to_json(&self) -> String {
        self.json_of(&self.resolve())
    }

    /// A server-sent event with the envelope as its data. It is named `error`, unless
    /// [`Envelope::EVENT_NAME`] says otherwise.
    #[must_use]
    pub fn to_sse_event(&self) -> Bytes {
        let error = self.resolve();
        let name = error.layout.event_name.map(|name| format!("event: {name}\n"));
        format!("{}data: {}\n\n", name.unwrap_or_default(), self.json_of(&error)).into()
    }

    fn json_of(&self, error: &Resolved<'_>) -> String {
        request::with_current(|request| {
            let (id, mut problems) = (self.stamp(request).id, Vec::new());
            let json = error.json_line(id, &mut problems);
            self.report(error.status, request, id, &problems);
            json
        })
    }

    pub(crate) fn report_only(&self, problems: &[String]) {
        request::with_current(|request| {
            self.report(self.error.status(), request, self.stamp(request).id, problems);
        });
    }

    #[inline]
    fn resolve(&self) -> Resolved<'a> {
        Resolved::new(self.error, self.layout, self.status)
    }

    #[inline]
    fn stamp<'r>(&'r self, request: Option<&'r RequestId>) -> Stamp<'r> {
        let stamp = request.map_or(Stamp::NONE, RequestId::stamp);
        self.request_id.map_or(stamp, |id| Stamp { id: Some(id), id_value: None, ..stamp })
    }

    #[inline]
    fn report(
        &self,
        status: StatusCode,
        request: Option<&RequestId>,
        request_id: Option<&str>,
        problems: &[String],
    ) {
        let sent = Sent { error: self.error, status, request_id, cause: self.cause, problems };
        log::error_sent(&sent);
        if let Some(request) = request {
            request.call_hook(&sent);
        }
    }
}
