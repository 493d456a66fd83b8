//! The backtrace that an `anyhow::Error` inside an error has captured.
//!
//! Stable Rust cannot ask a `dyn Error` for its backtrace. anyhow documents that its `Debug` ends
//! with one, and a derived `Debug` shows each field's, so it is read from there.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::fmt::{self, Debug, Write};
use std::sync::LazyLock;

const HEADING: &str = "\n\nStack backtrace:\n";

/// How much of `Debug` is read.
const MAX_BYTES: usize = 64 * 1024;

/// The frames, one to a line, each with its file below it if that is known.
pub(super) fn captured_in(error: &(impl Debug + ?Sized)) -> Option<String> {
    // The standard library reads `RUST_BACKTRACE` once, too.
    static IS_ON: LazyLock<bool> =
        LazyLock::new(|| Backtrace::capture().status() == BacktraceStatus::Captured);
    if !*IS_ON {
        return None;
    }
    let mut debug = Bounded(String::new());
    let _ = write!(debug, "{error:?}");
    // A message may imitate the heading, but the real one comes after it.
    let (_, after_heading) = debug.0.rsplit_once(HEADING)?;
    let mut lines: Vec<_> = after_heading.lines().take_while(|line| is_of_a_frame(line)).collect();
    // The rest of the outer `Debug` follows on the last line.
    let last = lines.last_mut()?;
    *last = last.split([',', ')', '}']).next()?.trim_end();
    Some(lines.join("\n"))
}

fn is_of_a_frame(line: &str) -> bool {
    let is_numbered = |(number, _): (&str, _)| number.parse::<u32>().is_ok();
    let text = line.trim_start_matches(' ');
    line.starts_with(' ')
        && !line.contains(crate::model::text::breaks_a_line)
        && (text.starts_with("at ") || text.split_once(": ").is_some_and(is_numbered))
}

struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let room = MAX_BYTES - self.0.len();
        let end = (0..=room.min(text.len())).rfind(|end| text.is_char_boundary(*end));
        self.0.push_str(&text[..end.unwrap_or(0)]);
        if end == Some(text.len()) { Ok(()) } else { Err(fmt::Error) }
    }
}
