//! Picks the members that matter out of a JSON text, each still as JSON.
//!
//! They are stored as they are met, so a text that breaks off or goes wrong keeps those before
//! the break, and a member of the wrong type spoils no other.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// The deepest that serde_json can make a `Value` of is one less.
const MAX_DEPTH: usize = 128;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Key {
    Code,
    Type,
    AwsType,
    Message,
    Description,
    Detail,
    Title,
    Status,
    Retryable,
    RetryAfter,
    Param,
    RequestId,
    Details,
    Errors,
    ProviderErrors,
    Provider,
    Success,
    Data,
    Error,
}

impl Key {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "code" | "Code" | "error_code" | "errorCode" => Self::Code,
            "type" => Self::Type,
            "__type" => Self::AwsType,
            "message" | "Message" | "errorMessage" => Self::Message,
            "error_description" => Self::Description,
            "detail" => Self::Detail,
            "title" => Self::Title,
            "status" => Self::Status,
            "retryable" => Self::Retryable,
            "retry_after" | "retryAfter" => Self::RetryAfter,
            "param" => Self::Param,
            "request_id" | "requestId" | "RequestId" => Self::RequestId,
            "details" => Self::Details,
            "errors" => Self::Errors,
            "provider_errors" => Self::ProviderErrors,
            "provider" => Self::Provider,
            "success" => Self::Success,
            "data" => Self::Data,
            "error" => Self::Error,
            _ => return None,
        })
    }
}

/// A JSON value that should be an object. An array stands for its first item.
#[derive(Default)]
pub(super) struct Members<'a> {
    values: [Option<&'a str>; Key::Error as usize + 1],
    pub(super) is_object: bool,
    /// The value itself, if it is a string.
    pub(super) text: Option<String>,
}

impl<'a> Members<'a> {
    pub(super) fn parse(json: &'a str) -> Self {
        let mut members = Self::default();
        members.read(json, None);
        members
    }

    /// Takes in the members of `json`, and puts those of its `error` in `error`.
    pub(super) fn read(&mut self, json: &'a str, error: Option<&mut Self>) {
        let seed = Fill { members: self, error, in_array: false };
        let _ = seed.deserialize(&mut serde_json::Deserializer::from_str(json));
    }

    /// `None` for a null too.
    pub(super) fn raw(&self, key: Key) -> Option<&'a str> {
        self.values[key as usize]
    }

    #[inline]
    pub(super) fn string(&self, key: Key) -> Option<Cow<'a, str>> {
        let raw = self.raw(key)?;
        let inside = raw.strip_prefix('"')?.strip_suffix('"')?;
        if !inside.contains('\\') {
            return Some(inside.into());
        }
        serde_json::Deserializer::from_str(raw).deserialize_bytes(LossyString).ok().map(Cow::Owned)
    }

    pub(super) fn boolean(&self, key: Key) -> Option<bool> {
        self.raw(key)?.parse().ok()
    }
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

struct Fill<'m, 'a> {
    members: &'m mut Members<'a>,
    error: Option<&'m mut Members<'a>>,
    in_array: bool,
}

impl<'a> DeserializeSeed<'a> for Fill<'_, 'a> {
    type Value = ();

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! ignore {
    ($($method:ident($($type:ty)?)),*) => {$(
        fn $method<E>(self $(, _: $type)?) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'a> Visitor<'a> for Fill<'_, 'a> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any JSON value")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        self.members.is_object = true;
        while let Some(key) = map.next_key_seed(KeySeed)? {
            match (key, self.error.as_deref_mut()) {
                (Some(Key::Error), Some(members)) => {
                    map.next_value_seed(Fill { members, error: None, in_array: false })?;
                }
                (Some(key), _) => {
                    let raw = map.next_value::<&RawValue>()?.get();
                    if raw != "null" {
                        self.members.values[key as usize].get_or_insert(raw);
                    }
                }
                (None, _) => drop(map.next_value::<IgnoredAny>()?),
            }
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut items: A) -> Result<(), A::Error> {
        if self.in_array || items.next_element_seed(Self { in_array: true, ..self })?.is_some() {
            while items.next_element::<IgnoredAny>()?.is_some() {}
        }
        Ok(())
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.members.text = Some(text.to_owned());
        Ok(())
    }

    ignore!(visit_bool(bool), visit_i64(i64), visit_u64(u64), visit_f64(f64), visit_unit());
}

struct KeySeed;

impl<'a> DeserializeSeed<'a> for KeySeed {
    type Value = Option<Key>;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Option<Key>, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for KeySeed {
    type Value = Option<Key>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, name: &str) -> Result<Option<Key>, E> {
        Ok(Key::named(name))
    }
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
