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

/// As [`text`], but what stands between two equal runs of backticks stays a code span. Not for a
/// table's cell, which a `|` ends even there.
#[cfg(feature = "openapi")]
pub(crate) fn with_code_spans(source: &str) -> String {
    let mut runs = Vec::<std::ops::Range<usize>>::new();
    for (at, _) in source.match_indices('`') {
        match runs.last_mut().filter(|run| run.end == at) {
            Some(run) => run.end += 1,
            None => runs.push(at..at + 1),
        }
    }
    let (mut markdown, mut done) = (String::new(), 0);
    for (position, open) in runs.iter().enumerate() {
        let close = || runs[position + 1..].iter().find(|close| close.len() == open.len());
        if let Some(close) = (open.start >= done).then(close).flatten() {
            markdown += &text(&source[done..open.start]);
            markdown += &source[open.start..close.end].replace(char::is_control, " ");
            done = close.end;
        }
    }
    markdown + &text(&source[done..])
}
