use std::time::Duration;

use apifault::envelope::BabySea;
use apifault::validation::Violations;
use apifault::{ApiError, ProviderError, RateLimit};

#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, envelope = BabySea, code_format = "BSE####", codes = Code)]
#[api(docs_url = "/errors#{code}", decoded = Failure)]
#[api(tonic, domain = "babysea.example")]
pub enum Error {
    #[error(transparent)]
    #[api(transparent)]
    Auth(#[from] AuthError),
    #[error(transparent)]
    #[api(transparent)]
    Input(#[from] InputError),
    #[error(transparent)]
    #[api(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    #[api(transparent)]
    Provider(#[from] UpstreamError),
    #[error(transparent)]
    #[api(transparent)]
    Internal(#[from] InternalError),
}

// The extractor and the middleware answer with these sets, so the enum has the envelope too.
#[apifault::sets(
    KeyError(AuthenticationRequired, AuthenticationFailed, AccountNotFound),
    LimitError(RateLimitExceeded)
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, envelope = BabySea)]
#[api(group = "Authentication", codes = AuthCode, decoded = AuthFailure)]
pub enum AuthError {
    /// The request has no API key.
    #[error("no bearer token")]
    #[api(code = "BSE1001", status = 401, header("www-authenticate", "Bearer"))]
    #[api(help = "Send the key as `Authorization: Bearer <key>`.")]
    AuthenticationRequired,
    /// The API key is not valid.
    #[error("unknown key")]
    #[api(
        code = "BSE1002",
        status = 401,
        header("www-authenticate", "Bearer error=\"invalid_token\"")
    )]
    #[api(help = "Check that the key is whole, or make a new one.")]
    AuthenticationFailed,
    /// The API key lacks a scope that this route needs.
    #[error("key lacks {scope}")]
    #[api(code = "BSE1003", status = 403)]
    #[api(help = "Use a key that has the scope in the details.")]
    InsufficientPermissions {
        #[api(detail = "required_scope")]
        scope: &'static str,
    },
    /// The account has too few credits for this generation.
    #[error("needs {required} credits, has {available}")]
    #[api(code = "BSE1004", status = 402)]
    #[api(help = "Add credits, then send the request again.")]
    InsufficientCredits {
        #[api(detail)]
        required: u32,
        #[api(detail)]
        available: u32,
    },
    /// The account has made too many requests.
    #[error("over the plan's rate limit")]
    #[api(code = "BSE1005", status = 429)]
    #[api(help = "Wait as long as `Retry-After` says.")]
    RateLimitExceeded {
        #[api(retry_after)]
        wait: Duration,
        #[api(rate_limit)]
        limit: RateLimit,
    },
    /// Too many attempts to authenticate have failed.
    #[error("locked out after failed attempts")]
    #[api(code = "BSE1006", status = 429, retry_after = "60s")]
    #[api(help = "Fix the key before you try again.")]
    AuthRateLimited,
    /// The API key may not be used from this address.
    #[error("{0} is not on the allow list")]
    #[api(code = "BSE1007", status = 403)]
    #[api(help = "Add this address to the key's list.")]
    IpNotAllowed(std::net::IpAddr),
    /// The API key's account no longer exists.
    #[error("key has no account")]
    #[api(code = "BSE1008", status = 404)]
    AccountNotFound,
}

#[derive(Debug, thiserror::Error, ApiError)]
#[api(group = "Input", status = 422, codes = InputCode, decoded = InputFailure)]
pub enum InputError {
    /// The request is malformed.
    #[error("{reason}")]
    #[api(code = "BSE2001", status = 400, expose)]
    #[api(help = "Correct each field that the details name.")]
    InvalidInput {
        reason: String,
        #[api(detail)]
        errors: Option<Violations>,
    },
    /// The image has more pixels than the model takes.
    #[error("image over {max_pixels} pixels")]
    #[api(code = "BSE2002")]
    #[api(help = "Scale the image down.")]
    FileTooLarge {
        #[api(detail)]
        max_pixels: u32,
    },
    /// The image has fewer pixels than the model needs.
    #[error("image under {min_pixels} pixels")]
    #[api(code = "BSE2003")]
    #[api(help = "Use a larger image.")]
    FileTooSmall {
        #[api(detail)]
        min_pixels: u32,
    },
    /// The model cannot read this file format.
    #[error("format {0}")]
    #[api(code = "BSE2004", message = "The model cannot read {0} files.")]
    UnsupportedFileFormat(String),
    /// The file is damaged and could not be opened.
    #[error("decoding failed")]
    #[api(code = "BSE2005")]
    FileLoadError(#[source] std::io::Error),
    /// The prompt or the image breaks the content policy.
    #[error("flagged by moderation")]
    #[api(code = "BSE2006")]
    #[api(help = "Change the prompt or the image.")]
    ContentPolicyViolation,
    /// The file has more bytes than are allowed.
    #[error("file over {max_bytes} bytes")]
    #[api(code = "BSE2007")]
    FileSizeExceeded {
        #[api(detail)]
        max_bytes: u64,
    },
    /// A parameter is outside its range.
    #[error("{name} out of range")]
    #[api(code = "BSE2008", message = "{name} must be from {min} to {max}.")]
    ParameterOutOfRange {
        #[api(detail = "parameter")]
        name: &'static str,
        min: u32,
        max: u32,
    },
    /// The file could not be fetched from its URL.
    #[error("download failed")]
    #[api(code = "BSE2009")]
    FileDownloadError(#[source] std::io::Error),
    /// The request body is over 100 KB.
    #[error("body too large")]
    #[api(code = "BSE2010", status = 413)]
    #[api(help = "Send a file by its URL.")]
    RequestBodyTooLarge,
    /// No generation has this id.
    #[error("generation {id} is missing")]
    #[api(code = "BSE2011", status = 404, message = "No generation has the id {id}.")]
    GenerationNotFound {
        #[api(detail)]
        id: String,
    },
    /// The generation has already finished.
    #[error("not cancelable")]
    #[api(code = "BSE2012", status = 409, grpc = FAILED_PRECONDITION)]
    GenerationNotCancelable,
    /// The generation has run too long to be canceled.
    #[error("cancel window over")]
    #[api(code = "BSE2013", status = 409, grpc = FAILED_PRECONDITION)]
    GenerationCancelWindowExpired,
}

#[derive(Debug, thiserror::Error, ApiError)]
#[api(group = "Model", codes = ModelCode, decoded = ModelFailure)]
pub enum ModelError {
    /// No model has this name.
    #[error("unknown model {0}")]
    #[api(code = "BSE3001", status = 404, message = "No model is called {0}.")]
    #[api(help = "Check the spelling against the list of models.")]
    ModelNotFound(String),
    /// The model exists, but no provider is set up for it.
    #[error("model has no providers")]
    #[api(code = "BSE3002", status = 500)]
    ModelNotConfigured,
    /// The model lacks a feature that the request uses.
    #[error("no {feature}")]
    #[api(code = "BSE3003", status = 422)]
    FeatureNotSupported {
        #[api(detail)]
        feature: &'static str,
    },
}

#[derive(Debug, thiserror::Error, ApiError)]
#[api(group = "Provider", status = 502, retryable, codes = UpstreamCode, decoded = UpstreamFailure)]
pub enum UpstreamError {
    /// The provider did not answer in time.
    #[error("no answer after {0:?}")]
    #[api(code = "BSE4001", status = 504)]
    ProviderTimeout(Duration),
    /// The provider ran out of memory.
    #[error("out of GPU memory")]
    #[api(code = "BSE4002")]
    ProviderOutOfMemory,
    /// No provider could finish the job.
    #[error("failover exhausted")]
    #[api(code = "BSE4003")]
    #[api(help = "Try again later, or choose another model.")]
    AllProvidersFailed {
        #[api(provider_errors)]
        attempts: Vec<ProviderError>,
    },
    /// The provider had an error of its own.
    #[error("provider said: {0}")]
    #[api(code = "BSE4004")]
    ProviderInternalError(String),
    /// The provider is not taking jobs.
    #[error("provider down")]
    #[api(code = "BSE4005", status = 503)]
    ProviderUnavailable,
    /// The job was canceled at the provider.
    #[error("canceled upstream")]
    #[api(code = "BSE4006", status = 409, retryable = false, grpc = CANCELLED)]
    PredictionCanceled,
    /// The provider failed its health check.
    #[error("health check failed")]
    #[api(code = "BSE4007")]
    ProviderHealthCheckFailed,
    /// The provider could not start the model.
    #[error("cold start failed")]
    #[api(code = "BSE4008")]
    ProviderStartError,
    /// The provider could not hand over the result.
    #[error("result upload failed")]
    #[api(code = "BSE4009")]
    ProviderUploadFailed,
}

#[derive(Debug, thiserror::Error, ApiError)]
#[api(group = "Internal", status = 500, codes = InternalCode, decoded = InternalFailure)]
pub enum InternalError {
    /// Something went wrong on our side.
    #[error(transparent)]
    #[api(code = "BSE5001")]
    #[api(help = "Tell us the request id.")]
    InternalServerError(#[from] anyhow::Error),
    /// We could not read or write our records.
    #[error("query failed")]
    #[api(code = "BSE5002")]
    DatabaseError(#[source] anyhow::Error),
    /// We could not store the result.
    #[error("bucket write failed")]
    #[api(code = "BSE5003")]
    StorageError(#[source] std::io::Error),
}
