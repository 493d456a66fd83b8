//! What is made from a catalog.

mod catalog;
mod details;
mod lock;
mod lock_format_2;
mod openapi;
mod reference;
mod shared_codes;
mod shared_spec;
