use std::fmt::{self, Display, Write};

use crate::model::json;

/// Takes a message piece by piece, straight into the body's buffer.
pub struct MessageWriter<'a> {
    out: &'a mut Vec<u8>,
    pub(crate) is_json: bool,
    pub(crate) result: fmt::Result,
}

impl<'a> MessageWriter<'a> {
    #[inline]
    pub(crate) fn new(out: &'a mut Vec<u8>, is_json: bool) -> Self {
        Self { out, is_json, result: Ok(()) }
    }

    pub(crate) fn plain_text(
        write: impl FnOnce(&mut MessageWriter<'_>) -> fmt::Result,
    ) -> Option<String> {
        let mut out = Vec::new();
        write(&mut MessageWriter::new(&mut out, false)).ok()?;
        String::from_utf8(out).ok()
    }

    /// Text that needs no escaping, or has been escaped.
    #[inline]
    pub(crate) fn plain(&mut self, text: &str) {
        self.out.extend_from_slice(text.as_bytes());
    }

    /// A failure is kept in `result`: a `?` for each placeholder is slow to compile.
    #[inline]
    pub(crate) fn display(&mut self, value: &(impl Display + ?Sized)) {
        self.result = self.result.and_then(|()| fmt::write(self, format_args!("{value}")));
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
