//! What this crate offers the adapters for spec libraries in `apifault`.
//!
//! This is not for users, and may change in any release: that crate pins this one with `=`.

pub use crate::openapi::components::Components;
pub use crate::openapi::inline::inlined;
pub use crate::openapi::merge::merge;
pub use crate::openapi::responses::{
    ByStatus, Inputs, Status, by_status, codes_schema, rejections,
};
pub use crate::openapi::sharing::{read, share, without_empty_members};
pub use crate::openapi::varying::hidden_in;
