use std::fmt::{self, Write};

use crate::model::json;

/// Takes a message piece by piece, straight into the body's buffer.
pub struct MessageWriter<'a> {
    out: &'a mut Vec<u8>,
    is_json: bool,
    has_failed: bool,
}

impl<'a> MessageWriter<'a> {
    #[inline]
    pub(crate) fn new(out: &'a mut Vec<u8>, is_json: bool) -> Self {
        Self { out, is_json, has_failed: false }
    }

    /// `None` if a field's `Display` fails.
    pub(crate) fn plain_text(write: &dyn Fn(&mut MessageWriter<'_>)) -> Option<String> {
        let mut out = Vec::new();
        let mut writer = MessageWriter::new(&mut out, false);
        write(&mut writer);
        if writer.has_failed { None } else { String::from_utf8(out).ok() }
    }

    #[inline]
    pub(crate) fn text(&mut self, text: &str) {
        if self.is_json {
            json::escape(self.out, text);
        } else {
            self.out.extend_from_slice(text.as_bytes());
        }
    }

    #[inline]
    pub(crate) fn format(&mut self, message: fmt::Arguments<'_>) {
        self.has_failed |= fmt::write(self, message).is_err();
    }

    pub(crate) fn has_failed(&self) -> bool {
        self.has_failed
    }
}

impl Write for MessageWriter<'_> {
    #[inline]
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.text(text);
        Ok(())
    }
}
