use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::model::ApiError;

/// One upstream's failure, as listed in `provider_errors`. All of it is sent to the caller.
///
/// ```
/// use apifault::ProviderError;
///
/// let failure = ProviderError::new("north", "overloaded", "Too busy.").with_retryable(true);
/// assert_eq!(serde_json::json!(failure)["provider"], "north");
/// ```
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct ProviderError {
    provider: String,
    code: String,
    error_type: String,
    message: String,
    retryable: bool,
}

impl ProviderError {
    /// A failure that is not retryable, and whose type is its code.
    #[must_use]
    pub fn new(
        provider: impl Into<String>,
        code: impl Into<String>,
        message: impl Into<String>,
    ) -> Self {
        let code = code.into();
        Self {
            provider: provider.into(),
            error_type: code.clone(),
            code,
            message: message.into(),
            retryable: false,
        }
    }

    /// The public parts of `error`.
    #[must_use]
    pub fn from_error(provider: impl Into<String>, error: &dyn ApiError) -> Self {
        Self::new(provider, error.code(), error.message())
            .with_error_type(error.error_type())
            .with_retryable(error.is_retryable())
    }

    /// Sets the type.
    #[must_use]
    pub fn with_error_type(mut self, error_type: impl Into<String>) -> Self {
        self.error_type = error_type.into();
        self
    }

    /// Sets whether trying this provider again can help.
    #[must_use]
    pub fn with_retryable(mut self, retryable: bool) -> Self {
        self.retryable = retryable;
        self
    }

    /// The upstream's name.
    #[must_use]
    pub fn provider(&self) -> &str {
        &self.provider
    }

    /// The failure's code.
    #[must_use]
    pub fn code(&self) -> &str {
        &self.code
    }

    /// The failure's type.
    #[must_use]
    pub fn error_type(&self) -> &str {
        &self.error_type
    }

    /// The failure's text.
    #[must_use]
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether trying this provider again can help.
    #[must_use]
    pub fn is_retryable(&self) -> bool {
        self.retryable
    }
}

impl Serialize for ProviderError {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("ProviderError", 5)?;
        object.serialize_field("provider", &self.provider)?;
        object.serialize_field("code", &self.code)?;
        object.serialize_field("type", &self.error_type)?;
        object.serialize_field("message", &self.message)?;
        object.serialize_field("retryable", &self.retryable)?;
        object.end()
    }
}
