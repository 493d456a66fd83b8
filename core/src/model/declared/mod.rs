//! What the derive has recorded about a type. The trait's hidden methods hand it out, so these
//! types are `pub`, but only `__private` exports them.

#![allow(missing_docs, missing_debug_implementations)]

mod cache;
mod code_format;
mod collect;
mod doc_comment;
pub(crate) mod node;
pub(crate) mod profile;
pub(crate) mod row;
mod shape;
mod span;
pub(crate) mod table;
pub(crate) mod tree;
mod value;

pub(crate) use self::cache::PerRow;
pub use self::code_format::CodeFormat;
pub use self::collect::Collector;
pub use self::node::Node;
pub(crate) use self::profile::{LogLevel, Profile};
pub(crate) use self::row::{Row, Wording};
pub use self::shape::{FieldShape, SchemaDepth, Shape};
pub(crate) use self::span::Span;
pub(crate) use self::table::{Table, Wrapping};
pub use self::value::{Declared, Wait};
