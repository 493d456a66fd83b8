//! Reads the `#[api(...)]` attributes of one item.
//!
//! `items` cuts an attribute at its commas, `grammar` says whether a key may be written so at that
//! place, and darling turns the rest into `keys`. A new key needs a rule in `grammar` and a field
//! in `keys`, and a type in `values` if darling has none for its value.

mod body;
mod code_format;
mod grammar;
mod grpc;
mod handler;
mod items;
mod keys;
mod reader;
mod sets;
mod status;
mod values;

pub use self::body::{Body, BodyMember};
pub use self::code_format::CodeFormat;
pub use self::grammar::Place;
pub use self::handler::{Handler, Listed};
pub use self::keys::Key;
pub use self::reader::Parsed;
pub use self::sets::{SetInput, SetList, SetMember, ends_in, hand_to_the_derive, is_helper};
pub use self::status::Status;
pub use self::values::{ActixImpl, CodesTrait, Expose, LogLevel};

/// The keys of a type or a variant.
pub type Keys = Parsed<keys::OnTypeOrVariant>;

pub type FieldKeys = Parsed<keys::OnField>;
