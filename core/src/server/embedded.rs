use apifault_runtime::{ApiError, Details, ProviderError};
use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::Value;

/// An error's public parts as a value, to place in a body of your own.
///
/// It serializes like the `error` member of the [`Standard`](crate::envelope::Standard)
/// envelope, without the request id. Making one logs the error, as making a response does.
/// The details go through a `serde_json::Value`, which sorts keys and rounds 128-bit integers.
///
/// ```
/// use apifault::{ApiError, Embedded};
/// use serde_json::json;
///
/// /// The model gave up.
/// #[derive(Debug, ApiError)]
/// #[api(status = 502)]
/// struct ModelFailed;
///
/// let task = json!({ "status": "error", "error": Embedded::new(&ModelFailed).brief() });
/// assert_eq!(task["error"], json!({ "code": "model_failed", "message": "The model gave up." }));
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Embedded {
    code: String,
    message: String,
    rest: Option<Rest>,
}

#[derive(Debug, Clone, PartialEq)]
struct Rest {
    error_type: String,
    retryable: bool,
    param: Option<String>,
    details: Option<Value>,
    provider_errors: Vec<ProviderError>,
}

impl Embedded {
    /// Copies the public parts of `error`.
    #[must_use]
    pub fn new(error: &dyn ApiError) -> Self {
        let (reply, mut left_out) = (super::Reply::new(error), Vec::new());
        let resolved = reply.resolve_inside_a_body();
        let details = resolved.details(&mut left_out);
        reply.report_embedded(&resolved, &left_out);
        Self::with_details(error, details)
    }

    /// As [`new`](Self::new), but it logs nothing and calls no hook: for an error that is stored, or
    /// sent again at each poll.
    #[must_use]
    pub fn quiet(error: &dyn ApiError) -> Self {
        Self::with_details(error, Details::of(error))
    }

    fn with_details(error: &dyn ApiError, details: Option<Value>) -> Self {
        Self {
            code: error.code().to_owned(),
            message: error.message().into_owned(),
            rest: Some(Rest {
                error_type: error.error_type().to_owned(),
                retryable: error.is_retryable(),
                param: error.param().map(str::to_owned),
                details,
                provider_errors: error.provider_errors().to_vec(),
            }),
        }
    }

    /// Keeps only `code` and `message`.
    #[must_use]
    pub fn brief(self) -> Self {
        Self { rest: None, ..self }
    }
}

impl Serialize for Embedded {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("code", &self.code)?;
        if let Some(rest) = &self.rest {
            object.serialize_entry("type", &rest.error_type)?;
        }
        object.serialize_entry("message", &self.message)?;
        if let Some(rest) = &self.rest {
            object.serialize_entry("retryable", &rest.retryable)?;
            if let Some(param) = &rest.param {
                object.serialize_entry("param", param)?;
            }
            if let Some(details) = &rest.details {
                object.serialize_entry("details", details)?;
            }
            if !rest.provider_errors.is_empty() {
                object.serialize_entry("provider_errors", &rest.provider_errors)?;
            }
        }
        object.end()
    }
}
