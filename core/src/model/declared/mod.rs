//! What the derive has recorded about a type. The trait's hidden methods hand it out, so these
//! types are `pub`, but only `__private` exports them.

#![allow(missing_docs, missing_debug_implementations)]

mod cache;
mod code_format;
mod collect;
mod doc_comment;
pub(crate) mod node;
mod shape;
mod table;
pub(crate) mod tree;
mod value;

pub use self::code_format::CodeFormat;
pub use self::collect::Collector;
pub use self::node::Node;
pub use self::shape::{DetailRow, FieldShape, Reach, Shape};
pub use self::table::{LogLevel, Plain, Profile, Row, Table, Wording, Wrapping};
pub(crate) use self::table::{same_meaning, same_text};
pub use self::value::{Declared, Wait};
