//! What this crate offers `apifault`: for its `Contract`, and its adapters for spec libraries.
//!
//! This is not for users, and may change in any release: that crate pins this one with `=`.

#[cfg(feature = "reference")]
pub use crate::lock::contract::{assert_locked, check_lock};
#[cfg(feature = "openapi")]
pub use crate::openapi::{
    apply::{Changes, changes},
    components::Components,
    inline::inlined,
    listed::WAITING,
    listing::{Content, Listing, Operation, Sent, Verdict},
    merge::merge,
    responses::{ByStatus, Inputs, Status, by_status, codes_schema, rejections},
    route::METHODS,
    sharing::{read, share, without_empty_members},
    varying::hidden_in,
};
pub use crate::terms::{Answer, HeaderSettings, LayerTerms, Occurs, Terms};
