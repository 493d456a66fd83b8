//! The impls that Rust allows in no other crate.
//!
//! `apifault` has promised each of them, and each joins another library to a type or trait that
//! `ApiError` depends on. Nothing else may come here: a library that only declares errors has to wait
//! for whatever these name, once another crate of its workspace switches them on.

// The orphan rule keeps a foreign trait's impl with the type. This needs only axum's traits, and not axum.
#[cfg(feature = "_response-parts")]
mod axum;

// Every `ApiError` is `Retryable`. Only the crate of `ApiError` can know that reqwest's errors are
// none, and so only there can they be `Retryable` too.
#[cfg(feature = "_transport-errors")]
pub(crate) mod reqwest;
