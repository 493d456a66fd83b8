//! The value of `grpc`.

use darling::{Error, FromMeta, Result};
use syn::Meta;

use super::items::value_tokens;
use crate::errors::hint;

const NAMES: [&str; 16] = [
    "CANCELLED",
    "UNKNOWN",
    "INVALID_ARGUMENT",
    "DEADLINE_EXCEEDED",
    "NOT_FOUND",
    "ALREADY_EXISTS",
    "PERMISSION_DENIED",
    "RESOURCE_EXHAUSTED",
    "FAILED_PRECONDITION",
    "ABORTED",
    "OUT_OF_RANGE",
    "UNIMPLEMENTED",
    "INTERNAL",
    "UNAVAILABLE",
    "DATA_LOSS",
    "UNAUTHENTICATED",
];

pub struct GrpcCode(pub &'static str);

impl FromMeta for GrpcCode {
    fn from_meta(meta: &Meta) -> Result<Self> {
        let text = value_tokens(meta).to_string();
        NAMES.into_iter().find(|name| *name == text).map(Self).ok_or_else(|| {
            let word = text.rsplit(':').next().unwrap_or_default().trim_matches([' ', '"']);
            let otherwise = format!("use one of {}", NAMES.join(", "));
            let fix = hint(&word.to_uppercase(), NAMES, &otherwise);
            Error::custom(format!("`{text}` is not the name of a gRPC error code; {fix}"))
        })
    }
}
