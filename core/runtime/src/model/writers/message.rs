use std::fmt::{self, Write};

use crate::model::json;

/// Takes a message piece by piece, straight into the body's buffer.
pub struct MessageWriter<'a> {
    out: &'a mut Vec<u8>,
    is_json: bool,
}

impl<'a> MessageWriter<'a> {
    #[inline]
    pub(crate) fn new(out: &'a mut Vec<u8>, is_json: bool) -> Self {
        Self { out, is_json }
    }

    pub(crate) fn plain_text(
        write: impl FnOnce(&mut MessageWriter<'_>) -> fmt::Result,
    ) -> Option<String> {
        let mut out = Vec::new();
        write(&mut MessageWriter::new(&mut out, false)).ok()?;
        String::from_utf8(out).ok()
    }

    /// Inherent, so that generated code can call it without importing a trait.
    #[inline]
    pub fn write_fmt(&mut self, message: fmt::Arguments<'_>) -> fmt::Result {
        fmt::write(self, message)
    }
}

impl Write for MessageWriter<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if self.is_json {
            json::escape(self.out, text);
        } else {
            self.out.extend_from_slice(text.as_bytes());
        }
        Ok(())
    }
}
