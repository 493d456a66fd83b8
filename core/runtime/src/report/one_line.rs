use std::fmt::{self, Display, Write};

/// Escapes line breaks and other controls, so that text cannot forge a log line. Never fails.
pub(crate) struct OneLine<T>(pub(crate) T);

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

pub(super) fn breaks_a_line(letter: char) -> bool {
    letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}')
}
