//! The type of one value in a code's details, in the words of a lock file.

use std::fmt;
use std::ops::RangeInclusive;

/// What lies inside a list, map, tuple or object has types of its own, under longer pointers.
#[derive(Clone, PartialEq)]
pub(super) struct DetailType {
    pub(super) kind: Kind,
    pub(super) is_optional: bool,
    pub(super) is_nullable: bool,
    /// It is a user's type, or lies in one. What is known of those depends on the features.
    pub(super) is_own: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// A user's type without a schema.
    Unknown,
    /// A `serde_json::Value`.
    Any,
    Boolean,
    /// Format 2 and some schemas tell nothing of its size.
    Integer(Option<IntegerSize>),
    Number,
    String,
    List,
    Map,
    Tuple,
    Object,
    /// An enum with data.
    Choice,
}

#[derive(Clone, PartialEq)]
pub(super) struct IntegerSize {
    pub(super) is_signed: bool,
    /// A schema does not tell 8 or 16 bits from 32.
    pub(super) bits: RangeInclusive<u32>,
}

const WORDS: [(&str, Kind); 11] = [
    ("unknown", Kind::Unknown),
    ("any", Kind::Any),
    ("boolean", Kind::Boolean),
    ("integer", Kind::Integer(None)),
    ("number", Kind::Number),
    ("string", Kind::String),
    ("list", Kind::List),
    ("map", Kind::Map),
    ("tuple", Kind::Tuple),
    ("object", Kind::Object),
    ("choice", Kind::Choice),
];

impl DetailType {
    pub(super) fn of(kind: Kind) -> Self {
        Self { kind, is_optional: false, is_nullable: false, is_own: false }
    }

    /// Reads `optional own u8..u32 | null`, of which only the kind must be there.
    pub(super) fn parse(text: &str) -> Option<Self> {
        fn without<'a>(stripped: Option<&'a str>, whole: &'a str) -> (&'a str, bool) {
            (stripped.unwrap_or(whole), stripped.is_some())
        }
        let (text, is_optional) = without(text.strip_prefix("optional "), text);
        let (text, is_own) = without(text.strip_prefix("own "), text);
        let (text, is_nullable) = without(text.strip_suffix(" | null"), text);
        Some(Self { kind: Kind::parse(text)?, is_optional, is_nullable, is_own })
    }
}

impl Kind {
    pub(super) fn parse(text: &str) -> Option<Self> {
        if let Some((_, kind)) = WORDS.into_iter().find(|(word, _)| *word == text) {
            return Some(kind);
        }
        let sign = text.get(..1).filter(|sign| matches!(*sign, "i" | "u"))?;
        let (least, most) = text.split_once("..").unwrap_or((text, text));
        let bits = |name: &str| name.strip_prefix(sign)?.parse().ok();
        Some(Self::Integer(Some(IntegerSize {
            is_signed: sign == "i",
            bits: bits(least)?..=bits(most)?,
        })))
    }
}

impl IntegerSize {
    /// Whether this surely has a value that `other` has not.
    pub(super) fn exceeds(&self, other: &Self) -> bool {
        match (self.is_signed, other.is_signed) {
            (true, false) => true,
            (false, true) => self.bits.start() >= other.bits.end(),
            _ => self.bits.start() > other.bits.end(),
        }
    }
}

impl fmt::Display for DetailType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |is_there, word| if is_there { word } else { "" };
        let (optional, own) = (word(self.is_optional, "optional "), word(self.is_own, "own "));
        write!(f, "{optional}{own}{}{}", self.kind, word(self.is_nullable, " | null"))
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self::Integer(Some(IntegerSize { is_signed, bits })) = self else {
            let word = WORDS.into_iter().find(|(_, kind)| kind == self).map(|(word, _)| word);
            return f.write_str(word.unwrap_or_default());
        };
        let sign = if *is_signed { "i" } else { "u" };
        write!(f, "{sign}{}", bits.start())?;
        if bits.start() != bits.end() {
            write!(f, "..{sign}{}", bits.end())?;
        }
        Ok(())
    }
}
