//! What the derive's output calls. Not public API: it changes with the macro, which is pinned.

#![allow(missing_docs, missing_debug_implementations)]

mod check;
mod choosers;
mod codes;
mod decoded;
mod downcast;
mod erased;
mod fields;
mod flat_details;
mod message;
mod nested;
mod problems;
mod sets;
mod shapes;
mod warning;

pub use core::clone::Clone;
pub use core::cmp::{Eq, PartialEq};
pub use core::convert::{From, Into, TryFrom};
pub use core::error::Error;
pub use core::fmt::{self, Debug, Display};
pub use core::hash::Hash;
pub use core::marker::{Copy, Send, Sync};
pub use core::mem::drop;
pub use core::ops::FnMut;
pub use core::option::Option::{self, None, Some};
pub use core::primitive::{bool, str};
pub use core::result::Result;
pub use core::str::FromStr;
pub use core::{concat, format_args};
pub use std::boxed::Box;
pub use std::path::PathBuf;
pub use std::string::String;
pub use std::sync::LazyLock;
pub use std::vec::Vec;

pub use http::StatusCode;
pub use serde::{Deserialize, Deserializer, Serialize, Serializer};
pub use serde_json::Value;

pub use self::check::{check, check_links};
pub use self::choosers::*;
pub use self::codes::*;
pub use self::decoded::*;
pub use self::downcast::*;
pub use self::erased::erased;
pub use self::fields::*;
pub use self::flat_details::*;
pub use self::message::*;
pub use self::nested::*;
pub use self::problems::{Problems, assert_none_in};
pub use self::sets::*;
pub use self::shapes::{Known, NoShape, ShapeOf};
pub use self::warning::*;
pub use crate::model::Catalog;
pub use crate::model::catalog::decoded::Received;
pub use crate::model::catalog::{Code, Decoded, HasCodes, RetryClass, UnknownCode};
pub use crate::model::declared::tree::*;
pub use crate::model::declared::{
    CodeFormat, Collector, DEFAULT_ROW, DEFAULT_ROW_OPTIONS, DEFAULT_TABLE_OPTIONS, Declared,
    DeclaredDetail, DetailType, FieldShape, Integer, LogLevel, MessageSource, Row, RowOptions,
    SchemaDepth, Shape, Slot, Table, TableOptions, Wrapping, code_of, description_in, status_of,
};
pub use crate::model::envelope::{Envelope, Layout, Member, Members, Standard};
pub use crate::model::error::ApiError;
pub use crate::model::sources::{Finders, Holder};

/// A constant is quicker to compile than the expression that it stands for.
pub mod integer {
    use super::{Integer, Shape};

    pub const U8: Shape = Shape::Integer(Integer::U8);
    pub const U16: Shape = Shape::Integer(Integer::U16);
    pub const U32: Shape = Shape::Integer(Integer::U32);
    pub const U64: Shape = Shape::Integer(Integer::U64);
    pub const I8: Shape = Shape::Integer(Integer::I8);
    pub const I16: Shape = Shape::Integer(Integer::I16);
    pub const I32: Shape = Shape::Integer(Integer::I32);
    pub const I64: Shape = Shape::Integer(Integer::I64);
}

/// The one import of generated code: this module, and the traits behind its method calls.
pub mod prelude {
    pub use crate::__private as __apifault;

    pub use super::{
        AlwaysPresent as _, ApiError as _, NoCodes as _, NoContexts as _, NoHiddenDetail as _,
        NoLink as _, NoShape as _, NotApiError as _, NotError as _, NotHeaderValue as _,
    };
}
