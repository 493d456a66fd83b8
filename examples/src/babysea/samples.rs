use std::io;
use std::net::Ipv4Addr;
use std::time::Duration;

use anyhow::anyhow;
use apifault::{ProviderError, RateLimit};

use super::AuthError::*;
use super::Error;
use super::InputError::*;
use super::InternalError::*;
use super::ModelError::*;
use super::UpstreamError::*;

/// One error for each code.
pub fn all() -> Vec<Error> {
    let wait = Duration::from_secs(1);
    let attempts = vec![
        ProviderError::from_error("north", &ProviderTimeout(wait)),
        ProviderError::from_error("south", &ProviderUnavailable),
    ];
    vec![
        AuthenticationRequired.into(),
        AuthenticationFailed.into(),
        InsufficientPermissions { scope: "generations:write" }.into(),
        InsufficientCredits { required: 4, available: 1 }.into(),
        RateLimitExceeded { wait, limit: RateLimit::resetting_in(60, 0, wait) }.into(),
        AuthRateLimited.into(),
        IpNotAllowed(Ipv4Addr::LOCALHOST.into()).into(),
        AccountNotFound.into(),
        InvalidInput { reason: "The prompt is empty.".into(), errors: None }.into(),
        FileTooLarge { max_pixels: 16_000_000 }.into(),
        FileTooSmall { min_pixels: 4096 }.into(),
        UnsupportedFileFormat("TIFF".into()).into(),
        FileLoadError(io::ErrorKind::UnexpectedEof.into()).into(),
        ContentPolicyViolation.into(),
        FileSizeExceeded { max_bytes: 10_000_000 }.into(),
        ParameterOutOfRange { name: "steps", min: 1, max: 50 }.into(),
        FileDownloadError(io::ErrorKind::ConnectionRefused.into()).into(),
        RequestBodyTooLarge.into(),
        GenerationNotFound { id: "gen_404".into() }.into(),
        GenerationNotCancelable.into(),
        GenerationCancelWindowExpired.into(),
        ModelNotFound("kraken".into()).into(),
        ModelNotConfigured.into(),
        FeatureNotSupported { feature: "inpainting" }.into(),
        ProviderTimeout(wait).into(),
        ProviderOutOfMemory.into(),
        AllProvidersFailed { attempts }.into(),
        ProviderInternalError("worker 7 crashed".into()).into(),
        ProviderUnavailable.into(),
        PredictionCanceled.into(),
        ProviderHealthCheckFailed.into(),
        ProviderStartError.into(),
        ProviderUploadFailed.into(),
        InternalServerError(anyhow!("the price table is missing")).into(),
        DatabaseError(anyhow!("the connection was reset")).into(),
        StorageError(io::ErrorKind::StorageFull.into()).into(),
    ]
}
