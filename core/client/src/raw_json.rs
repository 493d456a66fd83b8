//! Looks into a piece of JSON text without building a value from it.

use std::borrow::Cow;
use std::fmt;

use apifault_runtime::interop::json;
use serde::de::{Deserializer, Visitor};

/// The deepest that serde_json can make a `Value` of is one less.
pub(super) const MAX_DEPTH: usize = 128;

/// Whether all that a value holds, at any depth, is nulls, zeros, `false` and empty things.
pub(super) fn is_blank(raw: &str) -> bool {
    if !raw.starts_with(['{', '[']) {
        return matches!(raw, "\"\"" | "0" | "false");
    }
    // Every other piece is inside a string. An escaped quote leaves one that is not blank.
    let mut pieces = raw.split('"');
    let mut string = "";
    while let Some(between) = pieces.next() {
        let mut words = between.split(|c: char| c.is_whitespace() || "{}[],:".contains(c));
        let is_key = between.trim_start().starts_with(':');
        if !(string.is_empty() || is_key)
            || !words.all(|w| matches!(w, "" | "null" | "0" | "false"))
        {
            return false;
        }
        string = pieces.next().unwrap_or_default();
    }
    true
}

/// The text of a JSON string.
pub(super) fn string(raw: &str) -> Option<Cow<'_, str>> {
    let inside = raw.strip_prefix('"')?.strip_suffix('"')?;
    if !inside.contains('\\') {
        return Some(inside.into());
    }
    serde_json::Deserializer::from_str(raw).deserialize_bytes(LossyString).ok().map(Cow::Owned)
}

/// Each item of a JSON array, as text.
pub(super) fn items(array: &str) -> impl Iterator<Item = &str> {
    items_in(array.as_bytes()).map_while(|item| str::from_utf8(item).ok())
}

pub(super) fn is_too_deep(json: &str) -> bool {
    // In a shorter text no value that deep can be complete.
    if json.len() <= 2 * MAX_DEPTH {
        return false;
    }
    let (mut depth, mut in_string, mut bytes) = (0_usize, false, json.bytes());
    while let Some(byte) = bytes.next().filter(|_| depth <= MAX_DEPTH) {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' if in_string => drop(bytes.next()),
            b'[' | b'{' if !in_string => depth += 1,
            b']' | b'}' if !in_string => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    depth > MAX_DEPTH
}

/// Read as bytes, a string may hold half of a surrogate pair, as a server that cuts text leaves it.
struct LossyString;

impl Visitor<'_> for LossyString {
    type Value = String;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<String, E> {
        Ok(String::from_utf8_lossy(bytes).into_owned())
    }
}

/// Each item of an array, one at a time, so that a long one costs no memory.
pub(super) fn items_in(array: &[u8]) -> impl Iterator<Item = &[u8]> {
    let (mut rest, mut mark) = (array, b'[');
    std::iter::from_fn(move || {
        let (_, item) =
            json::after::<serde::de::IgnoredAny>(std::mem::replace(&mut mark, b','), &mut rest)?;
        Some(item.trim_ascii_start())
    })
    .fuse()
}
