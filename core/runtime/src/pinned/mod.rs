//! The impls that Rust allows in no other crate.
//!
//! `apifault` has promised each of them, and each joins another library to a type or trait that
//! `ApiError` depends on. Nothing else may come here: a library that only declares errors has to wait
//! for whatever these name, once another crate of its workspace switches them on.

// Each file is compiled once for each version of its library, which the module around it names.
#![allow(clippy::duplicate_mod)]

// The orphan rule keeps a foreign trait's impl with the type. This needs only axum's traits, and not axum.
#[cfg(feature = "_response-parts")]
#[path = "."]
mod axum_0_8 {
    use ::axum_core;
    #[path = "axum.rs"]
    mod impls;
}

#[cfg(feature = "_response-parts-axum07")]
#[path = "."]
mod axum_0_7 {
    use ::axum_core04 as axum_core;
    #[path = "axum.rs"]
    mod impls;
}

// Every `ApiError` is `Retryable`. Only the crate of `ApiError` can know that reqwest's errors are
// none, and so only there can they be `Retryable` too.
#[cfg(feature = "_transport-errors")]
#[path = "."]
mod reqwest_0_13 {
    use {::reqwest, ::reqwest_middleware};
    #[path = "reqwest.rs"]
    mod impls;
}

#[cfg(feature = "_transport-errors-reqwest012")]
#[path = "."]
mod reqwest_0_12 {
    use {::reqwest_middleware04 as reqwest_middleware, ::reqwest012 as reqwest};
    #[path = "reqwest.rs"]
    mod impls;
}

#[cfg(any(feature = "_transport-errors", feature = "_transport-errors-reqwest012"))]
pub(crate) mod not_followed;
