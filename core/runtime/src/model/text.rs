//! Text that something else has written, made safe to use.

use std::borrow::Cow;
use std::fmt::{self, Display, Write};

use http::StatusCode;

/// A status in words.
pub fn reason_phrase(status: StatusCode) -> &'static str {
    status.canonical_reason().unwrap_or("Error")
}

/// `to_string` without its panic: a failing `Display` gives what it wrote so far.
pub fn lossy_text(value: impl Display) -> String {
    let mut text = String::new();
    let _ = write!(text, "{value}");
    text
}

/// Reads UTF-8, or UTF-16 after its byte-order mark, and takes the mark off. What cannot be
/// decoded becomes U+FFFD, and makes the flag false.
pub fn decode(bytes: &[u8]) -> (Cow<'_, str>, bool) {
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

/// Escapes line breaks and other controls, so that text cannot forge a log line. Never fails.
#[derive(Debug)]
pub struct OneLine<T>(pub T);

impl<T: Display> Display for OneLine<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        struct Escaper<'a, 'b>(&'a mut fmt::Formatter<'b>);

        impl Write for Escaper<'_, '_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let mut written = 0;
                for (at, control) in text.match_indices(breaks_a_line) {
                    write!(self.0, "{}{}", &text[written..at], control.escape_default())?;
                    written = at + control.len();
                }
                self.0.write_str(&text[written..])
            }
        }

        let _ = write!(Escaper(f), "{}", self.0);
        Ok(())
    }
}

pub(crate) fn breaks_a_line(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}')
}
