use http::{Method, StatusCode};

/// An error that was sent, as given to the `on_error` hook.
#[derive(Debug, Clone, Copy)]
pub struct ErrorEvent<'a> {
    pub(super) code: &'a str,
    pub(super) internal_code: Option<&'a str>,
    pub(super) status: StatusCode,
    pub(super) request_id: &'a str,
    pub(super) method: &'a Method,
    pub(super) route: Option<&'a str>,
    pub(super) is_response: bool,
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

    /// The status that the response left with, or else the error's own.
    #[must_use]
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The request's id.
    #[must_use]
    pub fn request_id(&self) -> &'a str {
        self.request_id
    }

    /// The request's method.
    #[must_use]
    pub fn method(&self) -> &'a Method {
        self.method
    }

    /// The pattern of the route that matched, such as `/items/{id}`, if the framework has told it.
    #[must_use]
    pub fn route(&self) -> Option<&'a str> {
        self.route
    }

    /// False for an error that went into a stream or into another body.
    #[must_use]
    pub fn is_response(&self) -> bool {
        self.is_response
    }
}
