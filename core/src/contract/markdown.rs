//! Text as Markdown that renders as that text, in a table cell too.

use std::fmt::Write;

pub(crate) fn text(text: &str) -> String {
    let mut escaped = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '\r' if characters.peek() == Some(&'\n') => {}
            '\n' | '\r' => escaped.push_str("<br>"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '&' => escaped.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '~' | '#' | '$' | '{' | '}' => {
                let _ = write!(escaped, "\\{character}");
            }
            _ if character.is_control() => escaped.push(' '),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// A code span if `name` is plain enough for one, and escaped text if not.
pub(crate) fn name(name: &str) -> String {
    let is_plain = name.chars().all(|c| c.is_alphanumeric() || "_-.:/".contains(c));
    if is_plain { format!("`{name}`") } else { text(name) }
}
