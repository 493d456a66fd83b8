//! Writing JSON straight into a byte buffer, and taking it apart without building a value.

use std::panic::{AssertUnwindSafe, catch_unwind};

use serde::Serialize;
use serde::de::{DeserializeOwned, IgnoredAny};

/// Appends `text` as the inside of a JSON string, with the escapes that serde_json uses.
#[inline]
pub fn escape(out: &mut Vec<u8>, text: &str) {
    let bytes = text.as_bytes();
    if needs_escapes(bytes) {
        escape_each(out, bytes);
    } else {
        out.extend_from_slice(bytes);
    }
}

/// Looks at eight bytes at once. The last eight may overlap those before them.
#[inline]
fn needs_escapes(mut bytes: &[u8]) -> bool {
    let Some(last) = bytes.last_chunk() else {
        return bytes.iter().any(|byte| matches!(byte, ..0x20 | b'"' | b'\\'));
    };
    while let Some((word, rest)) = bytes.split_first_chunk() {
        if word_needs_escapes(word) {
            return true;
        }
        bytes = rest;
    }
    word_needs_escapes(last)
}

#[inline]
fn word_needs_escapes(word: &[u8; 8]) -> bool {
    const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);
    let word = u64::from_le_bytes(*word);
    // The top bit of some byte is set if, and only if, a byte is below `limit`.
    let below = |word: u64, limit: u64| word.wrapping_sub(limit * EACH_BYTE) & !word;
    let equal = |byte: u8| below(word ^ (u64::from(byte) * EACH_BYTE), 1);
    (below(word, 0x20) | equal(b'"') | equal(b'\\')) & (0x80 * EACH_BYTE) != 0
}

fn escape_each(out: &mut Vec<u8>, bytes: &[u8]) {
    out.reserve(bytes.len());
    for &byte in bytes {
        match byte {
            b'"' | b'\\' => out.extend_from_slice(&[b'\\', byte]),
            b'\n' => out.extend_from_slice(b"\\n"),
            b'\r' => out.extend_from_slice(b"\\r"),
            b'\t' => out.extend_from_slice(b"\\t"),
            0x08 => out.extend_from_slice(b"\\b"),
            0x0c => out.extend_from_slice(b"\\f"),
            0..0x20 => {
                out.extend_from_slice(b"\\u00");
                out.extend_from_slice(&hex(byte));
            }
            _ => out.push(byte),
        }
    }
}

fn hex(byte: u8) -> [u8; 2] {
    [byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])
}

#[inline]
pub(crate) fn string(out: &mut Vec<u8>, text: &str) {
    out.push(b'"');
    escape(out, text);
    out.push(b'"');
}

/// Appends a key and its colon.
#[inline]
pub fn key(out: &mut Vec<u8>, key: &str) {
    string(out, key);
    out.push(b':');
}

/// Appends a comma unless this is the first member of its object or array.
#[inline]
pub fn separate(out: &mut Vec<u8>) {
    if !matches!(out.last(), Some(b'{' | b'[')) {
        out.push(b',');
    }
}

/// Appends `value`. After a failure the caller must cut `out` back.
pub(crate) fn value<T: Serialize + ?Sized>(out: &mut Vec<u8>, value: &T) -> Result<(), String> {
    // serde_json panics when a `Display` that is used through `collect_str` returns an error.
    match catch_unwind(AssertUnwindSafe(|| serde_json::to_writer(out, value))) {
        Ok(result) => result.map_err(|error| error.to_string()),
        Err(_) => Err("its `Serialize` impl panicked".to_owned()),
    }
}

/// Whether JSON takes `text` as a number without a sign or a fraction.
pub fn is_whole_number(text: &str) -> bool {
    match text.as_bytes() {
        [b'0'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// Whether a JSON text starts as an object.
pub fn is_object(json: &[u8]) -> bool {
    json.trim_ascii_start().starts_with(b"{")
}

/// Each key of an object that was written here, and the bytes of its value. Unlike a `Value`,
/// this keeps their order and every digit. The closing brace may be missing.
pub fn members(object: &[u8]) -> impl Iterator<Item = (String, &[u8])> {
    let (mut rest, mut mark) = (object, b'{');
    std::iter::from_fn(move || {
        let (key, _) = after(std::mem::replace(&mut mark, b','), &mut rest)?;
        Some((key, after::<IgnoredAny>(b':', &mut rest)?.1))
    })
}

/// Takes `mark` and the value after it off the front of `json`.
pub fn after<'a, T: DeserializeOwned>(mark: u8, json: &mut &'a [u8]) -> Option<(T, &'a [u8])> {
    let rest = json.trim_ascii_start().strip_prefix(&[mark])?;
    let mut values = serde_json::Deserializer::from_slice(rest).into_iter();
    let (value, bytes) = (values.next()?.ok()?, rest.get(..values.byte_offset())?);
    *json = &rest[bytes.len()..];
    Some((value, bytes))
}
