#[cfg(feature = "tonic")]
mod grpc;

use bytes::Bytes;
use http::{HeaderMap, Response, StatusCode};

use super::request::{self, RequestId};
use super::sent::{Cause, Live};
use super::{Sent, log};
use crate::encode::{Resolved, Stamp};
use crate::model::ApiError;
use crate::model::envelope::{Envelope, Layout};

/// An error on its way out, with a choice of envelope, status and request id.
///
/// Each `to_` method logs the error if the `tracing` feature is on, unless the reply is
/// [`quiet`](Self::quiet). Under an `ErrorLayer` it also uses the request's id, unless one was
/// given, and calls the layer's hook; a response is then reported as it leaves the layer.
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
    pub(crate) is_retryable: Option<bool>,
    /// For a failure whose own response did not say whether to retry.
    #[cfg_attr(not(feature = "tonic"), allow(dead_code, reason = "only gRPC can leave it open"))]
    pub(crate) leaves_retry_open: bool,
    pub(crate) cause: Option<Cause<'a>>,
    is_quiet: bool,
}

impl<'a> Reply<'a> {
    /// A reply in the error's own envelope.
    #[inline]
    pub fn new(error: &'a dyn ApiError) -> Self {
        Self {
            error,
            request_id: None,
            layout: None,
            status: None,
            is_retryable: None,
            leaves_retry_open: false,
            cause: None,
            is_quiet: false,
        }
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

    /// Logs nothing and calls no hook: for an error that is stored, or sent again at each poll.
    pub fn quiet(mut self) -> Self {
        self.is_quiet = true;
        self
    }

    /// The whole response.
    #[must_use]
    pub fn to_response(&self) -> Response<Bytes> {
        let response = self.respond_with(false, |body| body);
        #[cfg(feature = "tonic")]
        let response = self.with_a_spare_status(response);
        response
    }

    /// `is_for_a_server` says that a framework asked, and so that a layer may yet see the response.
    #[inline]
    pub(crate) fn respond_with<B>(
        &self,
        is_for_a_server: bool,
        wrap: impl FnOnce(Bytes) -> B,
    ) -> Response<B> {
        self.respond_in(HeaderMap::new, is_for_a_server, wrap)
    }

    /// `room` gives an empty map for the headers.
    #[inline]
    pub(crate) fn respond_in<B>(
        &self,
        room: impl FnOnce() -> HeaderMap,
        is_for_a_server: bool,
        wrap: impl FnOnce(Bytes) -> B,
    ) -> Response<B> {
        request::with_current(|request| {
            // A gRPC caller could not read JSON.
            #[cfg(feature = "tonic")]
            if let Some(call) = request.and_then(RequestId::grpc_call)
                && (is_for_a_server || self.cause.is_some())
            {
                return self.to_grpc_response(call).map(wrap);
            }
            let error = self.resolve();
            let stamp = self.stamp(request);
            let (mut problems, mut kept) = (Vec::new(), None);
            let mut response = error.response(&stamp, &mut problems, room, |body| {
                if stamp.id.is_none() {
                    kept = request::keep_for_a_layer(&body);
                }
                wrap(body)
            });
            let (subject, extensions) = (self.subject(), response.extensions_mut());
            let sent = Sent { is_response: true, ..self.sent(&subject, &error, &problems) };
            match request {
                None if stamp.id.is_none() => {
                    let sent = (!self.is_quiet).then_some(&sent);
                    request::report_unscoped(&error, kept, sent, is_for_a_server, extensions);
                }
                _ if self.is_quiet => {}
                None => log::error_sent(&sent),
                Some(request) => request.report_on_leaving(&sent, extensions),
            }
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
        let mut problems = Vec::new();
        let json =
            request::with_current(|request| error.json_line(self.stamp(request).id, &mut problems));
        self.report_embedded(&problems);
        json
    }

    /// Reports an error that goes out inside something else, and not as a response.
    pub(super) fn report_embedded(&self, problems: &[String]) {
        if !self.is_quiet {
            let subject = self.subject();
            let sent = self.sent(&subject, &self.resolve(), problems);
            request::with_current(|request| match request {
                Some(request) => request.report(&sent),
                None => log::error_sent(&sent),
            });
        }
    }

    #[inline(always)]
    fn resolve(&self) -> Resolved<'a> {
        let mut error = Resolved::new(self.error, self.layout, self.status);
        if let Some(is_retryable) = self.is_retryable {
            error.set_retryable(is_retryable);
        }
        error
    }

    #[inline]
    fn stamp<'r>(&'r self, request: Option<&'r RequestId>) -> Stamp<'r> {
        let stamp = request.map_or(Stamp::NONE, RequestId::stamp);
        self.request_id.map_or(stamp, |id| Stamp { id: Some(id), id_value: None, ..stamp })
    }

    #[inline]
    fn subject(&self) -> Live<'a> {
        Live { error: self.error, cause: self.cause }
    }

    #[inline]
    fn sent<'r>(
        &'r self,
        subject: &'r Live<'_>,
        error: &Resolved<'_>,
        problems: &'r [String],
    ) -> Sent<'r> {
        Sent {
            level: error.log_level(),
            is_response: false,
            request_id: self.request_id,
            problems,
            ..Sent::response(subject, error.status)
        }
    }
}
