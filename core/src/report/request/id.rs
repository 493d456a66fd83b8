use std::hash::{BuildHasher, RandomState};

use http::HeaderValue;

use crate::model::json;

/// `req_` and 128 bits that cannot be guessed, in hex.
///
/// Each `RandomState` has a new key, derived from one that the operating system gave this thread.
/// Asking the system for every id would double what the layer costs.
pub(crate) fn random_id() -> HeaderValue {
    let keyed = RandomState::new();
    let bytes = [0_u8, 1].map(|half| keyed.hash_one(half).to_le_bytes());
    let mut id = *b"req_00000000000000000000000000000000";
    for (digits, byte) in id[4..].chunks_exact_mut(2).zip(bytes.as_flattened()) {
        digits.copy_from_slice(&json::hex(*byte));
    }
    HeaderValue::from_bytes(&id).expect("hex digits are a valid header value")
}
