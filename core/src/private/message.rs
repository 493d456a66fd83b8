use std::fmt::{self, Write};

use crate::json;

/// Takes a message piece by piece, straight into the body's buffer.
pub struct MessageWriter<'a> {
    out: &'a mut Vec<u8>,
    is_json: bool,
    result: fmt::Result,
}

impl<'a> MessageWriter<'a> {
    #[inline]
    pub(crate) fn json(out: &'a mut Vec<u8>) -> Self {
        Self { out, is_json: true, result: Ok(()) }
    }

    pub(crate) fn plain_text(
        write: impl FnOnce(&mut MessageWriter<'_>) -> fmt::Result,
    ) -> Option<String> {
        let mut out = Vec::new();
        write(&mut MessageWriter { out: &mut out, is_json: false, result: Ok(()) }).ok()?;
        String::from_utf8(out).ok()
    }

    /// Text that the macro has found to need no escaping.
    #[inline]
    pub fn plain(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    /// Text that the macro has escaped.
    #[inline]
    pub fn escaped(&mut self, text: &str, escaped: &str) {
        self.plain(if self.is_json { escaped } else { text });
    }

    /// A failure is kept for `finish`: a `?` for each placeholder is slow to compile.
    #[inline]
    pub fn format(&mut self, arguments: fmt::Arguments<'_>) {
        self.result = self.result.and_then(|()| fmt::write(self, arguments));
    }

    #[inline]
    pub fn finish(&self) -> fmt::Result {
        self.result
    }
}

impl Write for MessageWriter<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.is_json {
            json::escape(self.out, text);
        } else {
            self.plain(text);
        }
        Ok(())
    }
}

/// A width or precision from a field. `format!` panics on one that nears `u16::MAX`.
pub fn count(field: &usize) -> usize {
    (*field).min(10_000)
}
