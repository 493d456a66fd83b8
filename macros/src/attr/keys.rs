//! The keys and the types of their values, for darling to fill in.

use std::ops::Deref;

use darling::FromMeta;
use darling::util::Override;
use proc_macro2::TokenStream;
use syn::{Ident, LitStr, Meta, Path, Type};

use super::body::Body;
use super::code_format::CodeFormat;
use super::grpc::GrpcCode;
use super::items::value_tokens;
use super::status::Status;
use super::values::{
    ActixImpl, Bound, CodesTrait, DocsUrl, EnvelopePath, Expose, FixedHeader, List, LogLevel, Name,
    Wait,
};

/// A struct takes the keys of both, so they are one set. `grammar` says which goes where.
#[derive(Default, FromMeta)]
pub struct OnTypeOrVariant {
    pub envelope: Option<Key<EnvelopePath>>,
    pub body: Option<Key<Body>>,
    pub axum: Option<Key<bool>>,
    pub axum07: Option<Key<bool>>,
    pub actix: Option<Key<ActixImpl>>,
    pub utoipa: Option<Key<bool>>,
    pub utoipa5: Option<Key<bool>>,
    pub aide: Option<Key<bool>>,
    pub tonic: Option<Key<bool>>,
    pub domain: Option<Key<Name>>,
    pub code_format: Option<Key<CodeFormat>>,
    pub docs_url: Option<Key<DocsUrl>>,
    pub codes: Option<Key<Ident>>,
    pub decoded: Option<Key<Ident>>,
    pub codes_derive: Option<Key<List<CodesTrait>>>,
    #[darling(rename = "crate")]
    pub crate_path: Option<Key<Path>>,
    pub bound: Option<Key<Bound>>,

    pub status: Option<Key<Status>>,
    pub retryable: Option<Key<bool>>,
    pub expose: Option<Key<Expose>>,
    pub log: Option<Key<LogLevel>>,
    pub group: Option<Key<Name>>,

    pub code: Option<Key<Name>>,
    #[darling(rename = "type")]
    pub error_type: Option<Key<Name>>,
    pub retryable_if: Option<Key<Path>>,
    pub status_with: Option<Key<Path>>,
    pub code_with: Option<Key<Path>>,
    pub message_with: Option<Key<Path>>,
    pub retry_after: Option<Key<Wait>>,
    pub pending: Option<Key<bool>>,
    pub message: Option<Key<String>>,
    pub grpc: Option<Key<GrpcCode>>,
    pub help: Option<Key<Name>>,
    pub public_as: Option<Key<Ident>>,
    pub same_as: Option<Key<Ident>>,
    pub transparent: Option<Key<bool>>,
    #[darling(multiple)]
    pub header: Vec<FixedHeader>,
}

#[derive(Default, FromMeta)]
pub struct OnField {
    pub detail: Option<Key<Override<Name>>>,
    pub details: Option<Key<bool>>,
    pub param: Option<Key<bool>>,
    pub provider_errors: Option<Key<bool>>,
    pub rate_limit: Option<Key<bool>>,
    pub retry_after: Option<Key<bool>>,
    pub retryable: Option<Key<bool>>,
    pub transparent: Option<Key<bool>>,
    #[darling(multiple)]
    pub header: Vec<LitStr>,
    pub status: Option<Key<bool>>,
    pub code: Option<Key<bool>>,
    #[darling(rename = "type")]
    pub error_type: Option<Key<bool>>,
    pub retryable_if: Option<Key<Path>>,
    pub status_with: Option<Key<Path>>,
    pub code_with: Option<Key<Path>>,
    pub message_with: Option<Key<Path>>,
    pub location: Option<Key<bool>>,
    pub downcast: Option<Key<List<Type>>>,
}

/// A value, with the syntax to underline if it turns out to be wrong.
pub struct Key<T> {
    value: T,
    pub key: Path,
    pub tokens: TokenStream,
}

impl<T: FromMeta> FromMeta for Key<T> {
    fn from_meta(meta: &Meta) -> darling::Result<Self> {
        Ok(Self {
            value: T::from_meta(meta)?,
            key: meta.path().clone(),
            tokens: value_tokens(meta),
        })
    }
}

impl<T> Deref for Key<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}
