//! Text from bytes that something else has written.

use std::borrow::Cow;

/// Reads UTF-8, or UTF-16 after its byte-order mark, and takes the mark off. What cannot be
/// decoded becomes U+FFFD, and makes the flag false.
pub(crate) fn decode(bytes: &[u8]) -> (Cow<'_, str>, bool) {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let units: Vec<_> = pairs.iter().copied().map(unit).collect();
        match String::from_utf16(&units) {
            Ok(text) => (text.into(), odd.is_empty()),
            Err(_) => (String::from_utf16_lossy(&units).into(), false),
        }
    };
    match bytes {
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] | rest => match str::from_utf8(rest) {
            Ok(text) => (text.into(), true),
            Err(_) => (String::from_utf8_lossy(rest), false),
        },
    }
}
