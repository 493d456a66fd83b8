//! What is made from a catalog.

mod catalog;
mod lock;
mod openapi;
mod reference;
mod shared_codes;
