//! An error's body, from its template if it has one.

use std::cell::Cell;

use bytes::Bytes;

use super::Resolved;
use super::template::Template;
use super::writer::Writer;

/// A body is built here and then copied out, so that it costs one allocation of the exact size.
/// A larger body takes the buffer with it.
const SCRATCH_BYTES: usize = 4096;

thread_local! {
    static SCRATCH: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

/// What had to be left out is described in `problems`.
impl Resolved<'_> {
    /// The body of a response.
    pub(crate) fn body(&self, request_id: Option<&str>, problems: &mut Vec<String>) -> Bytes {
        self.body_from(Template::of(self), request_id, problems)
    }

    /// The envelope as JSON on one line, even if a response would be plain text.
    pub(crate) fn json_line(&self, request_id: Option<&str>, problems: &mut Vec<String>) -> String {
        let json = self.json_from(Template::of(self), request_id, problems);
        // Only a `RawValue` brings line breaks, and in JSON they are mere white space.
        String::from_utf8_lossy(&json).replace(['\n', '\r'], " ")
    }

    #[inline(always)]
    pub(super) fn body_from(
        &self,
        template: Option<&'static Template>,
        request_id: Option<&str>,
        problems: &mut Vec<String>,
    ) -> Bytes {
        if !self.layout.is_plain_text {
            return self.json_from(template, request_id, problems);
        }
        match self.fixed_message() {
            Some(message) => message.into(),
            None => self.write(None, problems, |writer| writer.written_message(false)),
        }
    }

    #[inline(always)]
    fn json_from(
        &self,
        template: Option<&'static Template>,
        request_id: Option<&str>,
        problems: &mut Vec<String>,
    ) -> Bytes {
        match template {
            Some(Template { whole_body: Some(body), .. }) if request_id.is_none() => {
                Bytes::from_static(body)
            }
            Some(template) => self.write(request_id, problems, |writer| template.fill(writer)),
            None => self.write(request_id, problems, |writer| _ = writer.object(self.layout.body)),
        }
    }

    #[inline(never)]
    fn write(
        &self,
        request_id: Option<&str>,
        problems: &mut Vec<String>,
        write: impl FnOnce(&mut Writer<'_>),
    ) -> Bytes {
        let mut out = SCRATCH.try_with(Cell::take).unwrap_or_default();
        out.clear();
        out.reserve(SCRATCH_BYTES);
        let mut writer = Writer::new(out, self, request_id, problems);
        write(&mut writer);
        let out = writer.out;
        if out.capacity() > SCRATCH_BYTES {
            return out.into();
        }
        let body = Bytes::copy_from_slice(&out);
        let _ = SCRATCH.try_with(|scratch| scratch.set(out));
        body
    }
}
