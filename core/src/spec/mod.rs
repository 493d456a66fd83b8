//! The adapters for spec libraries.

#[cfg(feature = "aide")]
pub mod aide;
#[cfg(feature = "openapi")]
pub mod openapi;
#[cfg(feature = "utoipa")]
#[path = "utoipa/v6.rs"]
pub mod utoipa;
#[cfg(feature = "utoipa5")]
#[path = "utoipa/v5.rs"]
pub mod utoipa5;

#[cfg(feature = "aide")]
#[path = "."]
pub(crate) mod schemars09 {
    use ::schemars;
    #[path = "schemars.rs"]
    mod adapter;
    pub(crate) use self::adapter::schema_of;
}

#[cfg(feature = "schemars1")]
#[path = "."]
pub(crate) mod schemars1 {
    use ::schemars1 as schemars;
    #[allow(clippy::duplicate_mod, reason = "each version compiles the one adapter")]
    #[path = "schemars.rs"]
    mod adapter;
    pub(crate) use self::adapter::schema_of;
}
