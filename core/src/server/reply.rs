use apifault_runtime::ApiError;
use apifault_runtime::envelope::{Envelope, Layout};
use apifault_runtime::interop::envelope::InspectLayout;
use apifault_runtime::interop::send::{Choices, Resolved, ResponseOptions};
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
pub struct Reply<'a> {
    pub(super) error: &'a dyn ApiError,
    pub(super) choices: Choices,
    /// It beats the request's.
    pub(super) request_id: Option<&'a str>,
    pub(super) is_quiet: bool,
}

impl<'a> Reply<'a> {
    /// A reply in the error's own envelope.
    pub fn new(error: &'a dyn ApiError) -> Self {
        Self { error, choices: Choices::default(), request_id: None, is_quiet: false }
    }

    /// Uses this envelope instead of the error's own.
    pub fn envelope<E: Envelope>(mut self) -> Self {
        self.choices.layout = Some(Layout::of::<E>());
        self
    }

    /// Sends this status, in the body too, instead of the error's own. It may be any status.
    pub fn status(mut self, status: StatusCode) -> Self {
        self.choices.status = Some(status);
        self
    }

    /// Puts this id in the body, the headers and the log event. An `ErrorLayer` sets the header to
    /// its own id all the same.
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
        let (error, mut left_out) = (self.resolve(), Vec::new());
        let response = error.response(&ResponseOptions::with_id(self.request_id), &mut left_out);
        self.log_at_once(&error, &left_out, true);
        response
    }

    /// The envelope alone, on one line.
    #[must_use]
    pub fn to_json(&self) -> String {
        self.json_of(&self.resolve_inside_a_body())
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
        let error = self.resolve_inside_a_body();
        let name = error.layout.event_name().map(|name| format!("event: {name}\n"));
        format!("{}data: {}\n\n", name.unwrap_or_default(), self.json_of(&error)).into()
    }

    /// In the envelope that the error or this reply has chosen, whatever a layer has.
    pub(super) fn resolve(&self) -> Resolved<'a> {
        Resolved::new(self.error, self.choices)
    }

    pub(super) fn resolve_inside_a_body(&self) -> Resolved<'a> {
        #[cfg(any(feature = "tower", feature = "actix"))]
        if let Some(request) = super::layer::RequestId::current_or_streaming() {
            return self.resolve_for(&request);
        }
        self.resolve()
    }

    fn json_of(&self, error: &Resolved<'_>) -> String {
        let id = self.request_id;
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
        if let Some(request) = super::layer::RequestId::current().filter(|_| !self.is_quiet) {
            return self.report(error, left_out).end(super::layer::Ending::Embedded(&request));
        }
        self.log_at_once(error, left_out, false);
    }

    #[cfg_attr(not(feature = "tracing"), expect(unused_variables, reason = "there is no log"))]
    fn log_at_once(&self, error: &Resolved<'_>, left_out: &[String], is_response: bool) {
        #[cfg(feature = "tracing")]
        if !self.is_quiet {
            apifault_runtime::interop::log::at_once(
                self.error,
                error,
                left_out,
                self.request_id,
                is_response,
            );
        }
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
