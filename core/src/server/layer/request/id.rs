use std::hash::{BuildHasher, RandomState};

use bytes::Bytes;
use http::HeaderValue;

/// `req_` and 128 bits that cannot be guessed, in hex.
///
/// Each `RandomState` has a new key, derived from one that the operating system gave this thread.
/// Asking the system for every id would double what the layer costs.
pub(crate) fn random_id() -> HeaderValue {
    let keyed = RandomState::new();
    let bits = u128::from(keyed.hash_one(0_u8)) << 64 | u128::from(keyed.hash_one(1_u8));
    let mut id = *b"req_00000000000000000000000000000000";
    for (byte, digits) in bits.to_be_bytes().into_iter().zip(id[4..].chunks_exact_mut(2)) {
        digits.copy_from_slice(
            &[byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)]),
        );
    }
    // Unlike a copy, this is shared from the start, and so its first clone allocates nothing.
    HeaderValue::from_maybe_shared(Bytes::from_owner(id))
        .expect("hex digits are a valid header value")
}
