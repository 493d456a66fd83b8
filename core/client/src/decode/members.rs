//! Picks the members that matter out of a JSON text, each still as JSON.
//!
//! They are stored as they are met, so a text that breaks off or goes wrong keeps those before
//! the break, and a member of the wrong type spoils no other.

use std::borrow::Cow;
use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::key::Key;
use super::known::members as known;
use crate::raw_json::{is_blank, string};

impl Key {
    /// Whether the name was written exactly as it is known, too.
    pub(super) fn of(name: &str) -> Option<(Self, bool)> {
        if let Some(key) = known::named(name) {
            return Some((key, true));
        }
        let (mut plain, mut length) = ([0; 20], 0);
        for byte in name.bytes().filter(|byte| !b"_-.".contains(byte)) {
            *plain.get_mut(length)? = byte.to_ascii_lowercase();
            length += 1;
        }
        Some((known::loosely_named(&plain[..length])?, false))
    }

    const fn bit(self) -> u64 {
        1 << self as u32
    }
}

/// A JSON value that should be an object. An array stands for its first item.
pub(super) struct Members<'a> {
    values: [Option<&'a str>; Key::Error as usize + 1],
    /// The keys that were written exactly, and those of all members, each as a bit.
    exact: u64,
    present: u64,
    nulls: u64,
    pub(super) is_object: bool,
    /// Whether the text was one JSON value, read to its end. If not, there may be more members.
    pub(super) is_whole: bool,
    /// Whether some member is more than a null, a zero or something empty.
    pub(super) has_content: bool,
    /// The value itself, if it is a string.
    pub(super) text: Option<String>,
}

/// Stands in `present` for the members that have no key.
const UNKNOWN: u64 = 1 << 63;

impl Default for Members<'_> {
    fn default() -> Self {
        let values = [None; Key::Error as usize + 1];
        Self {
            values,
            exact: 0,
            present: 0,
            nulls: 0,
            is_object: false,
            is_whole: false,
            has_content: false,
            text: None,
        }
    }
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
        let mut deserializer = serde_json::Deserializer::from_str(json);
        self.is_whole = seed.deserialize(&mut deserializer).is_ok() && deserializer.end().is_ok();
    }

    /// `None` for a null too.
    pub(super) fn raw(&self, key: Key) -> Option<&'a str> {
        self.values[key as usize]
    }

    pub(super) fn string(&self, key: Key) -> Option<Cow<'a, str>> {
        string(self.raw(key)?)
    }

    /// The member as an object of its own.
    pub(super) fn inner(&self, key: Key) -> Option<Self> {
        self.raw(key).filter(|raw| raw.starts_with(['{', '['])).map(Self::parse)
    }

    pub(super) fn is_null(&self, key: Key) -> bool {
        self.nulls & key.bit() != 0
    }

    pub(super) fn is_exact(&self, key: Key) -> bool {
        self.exact & key.bit() != 0
    }

    /// Whether there is no member but these, nulls aside.
    pub(super) fn has_only(&self, keys: &[Key]) -> bool {
        keys.iter().fold(self.present, |others, key| others & !key.bit()) == 0
    }

    fn add(&mut self, key: Option<(Key, bool)>, raw: &'a str) {
        if raw == "null" {
            self.nulls |= key.map_or(0, |key| key.0.bit());
            return;
        }
        self.has_content = self.has_content || !is_blank(raw);
        let Some((key, is_exact)) = key else { return self.present |= UNKNOWN };
        // The first wins, and an exact name over any other.
        if (if is_exact { self.exact } else { self.present }) & key.bit() == 0 {
            self.values[key as usize] = Some(raw);
        }
        self.present |= key.bit();
        self.exact |= if is_exact { key.bit() } else { 0 };
    }

    pub(super) fn boolean(&self, key: Key) -> Option<bool> {
        self.raw(key)?.parse().ok()
    }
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
                (Some((Key::Error, _)), Some(members)) => {
                    map.next_value_seed(Fill { members, error: None, in_array: false })?;
                }
                (key, _) => self.members.add(key, map.next_value::<&RawValue>()?.get()),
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
    type Value = Option<(Key, bool)>;

    fn deserialize<D: Deserializer<'a>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for KeySeed {
    type Value = Option<(Key, bool)>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a key")
    }

    fn visit_str<E>(self, name: &str) -> Result<Self::Value, E> {
        Ok(Key::of(name))
    }
}
