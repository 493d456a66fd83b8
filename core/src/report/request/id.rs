use std::hash::{BuildHasher, RandomState};

use bytes::Bytes;
use http::HeaderValue;

/// `req_` and 128 bits that cannot be guessed, in hex.
///
/// Each `RandomState` has a new key, derived from one that the operating system gave this thread.
/// Asking the system for every id would double what the layer costs.
pub(crate) fn random_id() -> HeaderValue {
    let keyed = RandomState::new();
    let mut id = *b"req_00000000000000000000000000000000";
    for (half, digits) in (0_u8..).zip(id[4..].chunks_exact_mut(16)) {
        digits.copy_from_slice(&hex(keyed.hash_one(half)));
    }
    // Unlike a copy, this is shared from the start, and so its first clone allocates nothing.
    HeaderValue::from_maybe_shared(Bytes::from_owner(id))
        .expect("hex digits are a valid header value")
}

/// The sixteen digits of `bits`, though not in their order: all the low halves of its bytes, and
/// then the high ones. That way eight are made at once.
fn hex(bits: u64) -> [u8; 16] {
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let digits = |bits: u64| {
        let values = bits & (15 * EACH_BYTE);
        let is_letter = (values + 6 * EACH_BYTE) >> 4 & EACH_BYTE;
        values + u64::from(b'0') * EACH_BYTE + u64::from(b'a' - b'9' - 1) * is_letter
    };
    (u128::from(digits(bits)) << 64 | u128::from(digits(bits >> 4))).to_be_bytes()
}
