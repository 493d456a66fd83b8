//! Facts about other people's APIs, each with its source. The code that reads them names no vendor.

pub(super) mod classes;
pub(super) mod headers;
pub(super) mod members;
