//! A short cut through the JSON that most servers write: no white space and no escapes.
//!
//! It gives up on anything else, and serde_json then reads the text from its start.

use serde::de::IgnoredAny;

use super::members::{Key, Members};

/// `None` if `json` is not such an object. The members may then have been filled in part.
pub(super) fn read<'a>(
    json: &'a str,
    top: &mut Members<'a>,
    error: &mut Members<'a>,
) -> Option<()> {
    // No early exit, so that the compiler can check many bytes at once.
    let is_plain = json.bytes().fold(true, |all, byte| all & (byte >= b' ') & (byte != b'\\'));
    object(Some(json).filter(|_| is_plain)?, top, Some(error)).map(drop)
}

/// Returns what follows the object.
fn object<'a>(
    json: &'a str,
    members: &mut Members<'a>,
    mut error: Option<&mut Members<'a>>,
) -> Option<&'a str> {
    let mut rest = json.strip_prefix('{')?;
    members.is_object = true;
    loop {
        let (quoted, after) = rest.split_at_checked(string_length(rest)?)?;
        let (key, value) = (Key::of(&quoted[1..quoted.len() - 1]), after.strip_prefix(':')?);
        rest = match (key, error.as_deref_mut()) {
            (Some((Key::Error, _)), Some(error)) => object(value, error, None)?,
            _ => {
                let (raw, after) = value.split_at_checked(value_length(value)?)?;
                members.add(key, raw);
                after
            }
        };
        match rest.strip_prefix(',') {
            Some(next) => rest = next,
            None => return rest.strip_prefix('}'),
        }
    }
}

#[inline]
fn string_length(json: &str) -> Option<usize> {
    Some(json.strip_prefix('"')?.bytes().position(|byte| byte == b'"')? + 2)
}

#[inline]
fn value_length(json: &str) -> Option<usize> {
    match json.as_bytes() {
        [b'"', ..] => string_length(json),
        [b't', b'r', b'u', b'e', ..] => Some(4),
        [b'f', b'a', b'l', b's', b'e', ..] => Some(5),
        [b' ', ..] => None,
        _ => {
            let mut values = serde_json::Deserializer::from_str(json).into_iter::<IgnoredAny>();
            values.next()?.ok().map(|_| values.byte_offset())
        }
    }
}
