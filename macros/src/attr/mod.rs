//! Reads the `#[api(...)]` attributes of one item.

mod code_format;
mod grammar;
mod grpc;
mod reader;
mod status;
mod values;

use darling::FromMeta;
use syn::{Attribute, Ident, Path};

pub use self::code_format::CodeFormat;
pub use self::grammar::Place;
pub use self::grpc::GrpcCode;
use self::reader::Reader;
pub use self::status::Status;
pub use self::values::{
    Bound, CodesTrait, DocsUrl, Header, Key, List, LogLevel, Message, Name, Wait,
};
use crate::errors::Errors;

#[derive(Default, FromMeta)]
pub struct Keys {
    pub envelope: Option<Key<Path>>,
    pub axum: Option<Key<bool>>,
    pub actix: Option<Key<bool>>,
    pub utoipa: Option<Key<bool>>,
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
    pub expose: Option<Key<bool>>,
    pub log: Option<Key<LogLevel>>,
    pub group: Option<Key<Name>>,

    pub code: Option<Key<Name>>,
    #[darling(rename = "type")]
    pub error_type: Option<Key<Name>>,
    pub retryable_if: Option<Key<Path>>,
    pub retry_after: Option<Key<Option<Wait>>>,
    pub pending: Option<Key<bool>>,
    pub message: Option<Key<Message>>,
    pub grpc: Option<Key<GrpcCode>>,
    pub help: Option<Key<Name>>,
    pub public_as: Option<Key<Ident>>,
    pub same_as: Option<Key<Ident>>,
    pub transparent: Option<Key<bool>>,
    #[darling(multiple)]
    pub header: Vec<Key<Header>>,

    pub detail: Option<Key<Option<Name>>>,
    pub details: Option<Key<bool>>,
    pub param: Option<Key<bool>>,
    pub provider_errors: Option<Key<bool>>,
    pub rate_limit: Option<Key<bool>>,
    pub downcast: Option<Key<List<syn::Type>>>,
    // On a field, `status`, `code` and `type` arrive under these names.
    pub status_field: Option<Key<bool>>,
    pub code_field: Option<Key<bool>>,
    pub type_field: Option<Key<bool>>,

    /// Every key that parsed, in order.
    #[darling(skip)]
    pub given: Vec<Ident>,
    /// Keys that were meant but did not parse. Their absence is no second mistake.
    #[darling(skip)]
    broken: Vec<String>,
}

/// Stands in `broken` for tokens that could have been meant as any key.
const ANY_KEY: &str = "*";

impl Keys {
    pub fn parse(attrs: &[Attribute], place: Place, errors: &mut Errors) -> Self {
        let mut reader = Reader::new(place, errors);
        for attr in attrs.iter().filter(|attr| attr.path().is_ident("api")) {
            reader.read_attribute(attr);
        }
        reader.finish()
    }

    /// Whether something that did not parse may have been meant as this key.
    pub fn is_broken(&self, name: &str) -> bool {
        self.names_broken(name) || self.names_broken(ANY_KEY)
    }

    /// Whether this very key, or a misspelling of it, did not parse.
    pub fn names_broken(&self, name: &str) -> bool {
        self.broken.iter().any(|broken| broken == name)
    }
}
