//! The value of `grpc`.

use proc_macro2::TokenStream;
use syn::Meta;

use super::values::{Parsed, Value};
use crate::errors::closest;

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

impl Value for GrpcCode {
    fn parse(tokens: &TokenStream, _: &Meta) -> Parsed<Self> {
        let text = tokens.to_string();
        NAMES.into_iter().find(|name| *name == text).map(Self).ok_or_else(|| {
            let word = text.rsplit(':').next().unwrap_or_default().trim_matches([' ', '"']);
            let fix = match closest(&word.to_uppercase(), NAMES) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!("use one of {}", NAMES.join(", ")),
            };
            format!("`{text}` is not the name of a gRPC error code; {fix}")
        })
    }
}
