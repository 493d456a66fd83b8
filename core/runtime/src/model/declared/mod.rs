//! What the derive has recorded about a type. The trait's hidden methods hand it out, so these
//! types are `pub`, but only `__private` exports them.

#![allow(missing_docs, missing_debug_implementations)]

mod code_format;
mod collect;
pub(crate) mod const_text;
mod doc_comment;
mod row;
mod shape;
pub(crate) mod slot;
mod table;
pub(crate) mod tree;
pub(crate) mod type_list;
mod value;

pub use self::code_format::CodeFormat;
pub use self::collect::Collector;
pub use self::doc_comment::description_in;
pub use self::row::{DEFAULT_ROW, DEFAULT_ROW_OPTIONS, LogLevel, MessageSource, Row, RowOptions};
pub use self::shape::{DeclaredDetail, DetailType, FieldShape, Integer, SchemaDepth, Shape};
pub use self::slot::{Slot, code_of, status_of};
pub use self::table::{DEFAULT_TABLE_OPTIONS, Table, TableOptions, Wrapping};
pub use self::value::Declared;
