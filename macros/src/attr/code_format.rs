//! The rule that a type's codes follow.

use darling::{Error, FromMeta, Result};

use crate::case::{camel_case, pascal_case, snake_case};

#[derive(Clone)]
pub enum CodeFormat {
    Snake,
    ScreamingSnake,
    Kebab,
    Pascal,
    Camel,
    Pattern(String),
}

impl FromMeta for CodeFormat {
    fn from_string(text: &str) -> Result<Self> {
        match text {
            "snake_case" => Ok(Self::Snake),
            "SCREAMING_SNAKE_CASE" => Ok(Self::ScreamingSnake),
            "kebab-case" => Ok(Self::Kebab),
            "PascalCase" => Ok(Self::Pascal),
            "camelCase" => Ok(Self::Camel),
            pattern if pattern.contains('#') => Ok(Self::Pattern(pattern.to_owned())),
            _ => Err(Error::custom(
                "unknown `code_format`; use \"snake_case\", \"SCREAMING_SNAKE_CASE\", \
                      \"kebab-case\", \"PascalCase\", \"camelCase\", or a pattern with `#` for \
                      each digit, such as \"ERR####\"",
            )),
        }
    }
}

impl CodeFormat {
    pub fn default_code(&self, name: &str) -> String {
        match self {
            Self::Snake | Self::Pattern(_) => snake_case(name),
            Self::ScreamingSnake => snake_case(name).to_uppercase(),
            Self::Kebab => snake_case(name).replace('_', "-"),
            Self::Pascal => pascal_case(name),
            Self::Camel => camel_case(name),
        }
    }

    /// The runtime applies the same rule to nested types, which the macro cannot see.
    pub fn fits(&self, code: &str) -> bool {
        let starts = |is_letter: fn(&u8) -> bool| code.as_bytes().first().is_some_and(is_letter);
        let is_words = |is_letter: fn(&u8) -> bool, separator| {
            let is_word = |word: &str| {
                !word.is_empty() && word.bytes().all(|b| is_letter(&b) || b.is_ascii_digit())
            };
            starts(is_letter) && code.split(separator).all(is_word)
        };
        let is_one_word = code.bytes().all(|byte| byte.is_ascii_alphanumeric());
        match self {
            Self::Snake => is_words(u8::is_ascii_lowercase, '_'),
            Self::ScreamingSnake => is_words(u8::is_ascii_uppercase, '_'),
            Self::Kebab => is_words(u8::is_ascii_lowercase, '-'),
            Self::Pascal => starts(u8::is_ascii_uppercase) && is_one_word,
            Self::Camel => starts(u8::is_ascii_lowercase) && is_one_word,
            Self::Pattern(pattern) => {
                let fits = |(want, got): (u8, u8)| {
                    if want == b'#' { got.is_ascii_digit() } else { want == got }
                };
                pattern.len() == code.len() && pattern.bytes().zip(code.bytes()).all(fits)
            }
        }
    }
}
