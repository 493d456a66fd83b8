use std::hash::{BuildHasher, Hasher, RandomState};

use bytes::Bytes;
use http::HeaderValue;

/// `req_` and 128 bits that cannot be guessed, in hex.
///
/// Each `RandomState` has a new key, derived from one that the operating system gave this thread.
/// Asking the system for every id would double what the layer costs.
pub(crate) fn random_id() -> HeaderValue {
    let mut keyed = RandomState::new().build_hasher();
    let first_half = keyed.finish();
    keyed.write_u8(1);
    let bits = u128::from(first_half) << 64 | u128::from(keyed.finish());
    let digit = |value: u8| if value < 10 { b'0' + value } else { b'a' + value - 10 };
    let mut id = *b"req_00000000000000000000000000000000";
    for (at, byte) in bits.to_le_bytes().into_iter().enumerate() {
        id[4 + at] = digit(byte >> 4);
        id[20 + at] = digit(byte & 15);
    }
    // Unlike a copy, this is shared from the start, and so its first clone allocates nothing.
    HeaderValue::from_maybe_shared(Bytes::from_owner(id))
        .expect("hex digits are a valid header value")
}
