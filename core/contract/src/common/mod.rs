//! What the reference and OpenAPI have in common.

pub(super) mod code_facts;
pub(super) mod headers;
pub(super) mod markdown;
pub(super) mod schema;
