use apifault_runtime::ApiError;
use apifault_runtime::envelope::{Envelope, Layout};
use apifault_runtime::interop::envelope::InspectLayout;
use apifault_runtime::interop::send::{Outgoing, Resolved};
use bytes::Bytes;
use http::{Response, StatusCode};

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
pub struct Reply<'a>(pub(super) Outgoing<'a>);

impl<'a> Reply<'a> {
    /// A reply in the error's own envelope.
    pub fn new(error: &'a dyn ApiError) -> Self {
        Self(Outgoing::new(error))
    }

    /// Uses this envelope instead of the error's own.
    pub fn envelope<E: Envelope>(mut self) -> Self {
        self.0.layout = Some(Layout::of::<E>());
        self
    }

    /// Sends this status, in the body too, instead of the error's own. It may be any status.
    pub fn status(mut self, status: StatusCode) -> Self {
        self.0.status = Some(status);
        self
    }

    /// Puts this id in the body, the headers and the log event. An `ErrorLayer` sets the header to
    /// its own id all the same.
    pub fn request_id(mut self, id: &'a str) -> Self {
        self.0.request_id = Some(id);
        self
    }

    /// Logs nothing and calls no hook: for an error that is stored, or sent again at each poll.
    pub fn quiet(mut self) -> Self {
        self.0.is_quiet = true;
        self
    }

    /// The whole response.
    #[must_use]
    pub fn to_response(&self) -> Response<Bytes> {
        self.respond(Recipient::Caller)
    }

    #[cfg_attr(
        not(any(feature = "tower", feature = "actix")),
        expect(unused_variables, reason = "the recipient matters only to a layer")
    )]
    pub(crate) fn respond(&self, recipient: Recipient) -> Response<Bytes> {
        #[cfg(any(feature = "tower", feature = "actix"))]
        if let Some(response) = self.respond_for_a_layer(recipient) {
            return response;
        }
        self.0.respond_alone()
    }

    /// The envelope alone, on one line.
    #[must_use]
    pub fn to_json(&self) -> String {
        self.json_of(&self.0.resolve())
    }

    /// A server-sent event with the envelope as its data. It is named `error`, unless
    /// [`Envelope::EVENT_NAME`] says otherwise.
    ///
    /// ```
    /// # use apifault::ApiError;
    /// # #[derive(Debug, ApiError)]
    /// # #[api(status = 409)]
    /// # struct SoldOut;
    /// let event = apifault::Reply::new(&SoldOut).to_sse_event();
    /// assert!(event.starts_with(b"event: error\ndata: {"));
    /// ```
    #[must_use]
    pub fn to_sse_event(&self) -> Bytes {
        let error = self.0.resolve();
        let name = error.layout.event_name().map(|name| format!("event: {name}\n"));
        format!("{}data: {}\n\n", name.unwrap_or_default(), self.json_of(&error)).into()
    }

    fn json_of(&self, error: &Resolved<'_>) -> String {
        let id = self.0.request_id;
        #[cfg(any(feature = "tower", feature = "actix"))]
        let request = super::layer::RequestId::current();
        #[cfg(any(feature = "tower", feature = "actix"))]
        let id = id.or(request.as_ref().map(|request| request.as_str()));
        let mut left_out = Vec::new();
        let json = error.json_line(id, &mut left_out);
        self.report_embedded(error, &left_out);
        json
    }

    /// Reports an error that goes out inside something else, and not as a response.
    pub(super) fn report_embedded(&self, error: &Resolved<'_>, left_out: &[String]) {
        #[cfg(any(feature = "tower", feature = "actix"))]
        if let Some(request) = super::layer::RequestId::current().filter(|_| !self.0.is_quiet) {
            return request.report_now(&self.0.summary(error, left_out));
        }
        self.0.log(error, left_out, false);
    }
}

/// Who has asked for a response.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Recipient {
    /// It is about to send the response, perhaps through a layer.
    #[cfg(any(feature = "axum", feature = "axum07", feature = "actix"))]
    Framework,
    /// It may keep the response, or read it as JSON.
    Caller,
}
