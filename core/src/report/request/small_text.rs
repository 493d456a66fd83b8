use std::fmt::{self, Write};

const INLINE_BYTES: usize = 62;

/// Text that is kept for each request, and is usually short enough to need no allocation.
pub(super) enum SmallText {
    Inline { bytes: [u8; INLINE_BYTES], length: u8 },
    Heap(String),
}

impl SmallText {
    #[inline]
    pub(super) fn new(text: &str) -> Self {
        let mut small = Self::default();
        small.push(text);
        small
    }

    pub(super) fn as_str(&self) -> &str {
        match self {
            Self::Inline { bytes, length } => {
                str::from_utf8(&bytes[..usize::from(*length)]).unwrap_or_default()
            }
            Self::Heap(text) => text,
        }
    }

    #[inline]
    fn push(&mut self, text: &str) {
        match self {
            Self::Inline { bytes, length } => {
                match bytes[usize::from(*length)..].get_mut(..text.len()) {
                    Some(room) => {
                        room.copy_from_slice(text.as_bytes());
                        *length += text.len() as u8;
                    }
                    None => self.move_to_the_heap(text),
                }
            }
            Self::Heap(own) => own.push_str(text),
        }
    }

    #[cold]
    fn move_to_the_heap(&mut self, more: &str) {
        let mut text = String::with_capacity(4 * INLINE_BYTES + more.len());
        text.extend([self.as_str(), more]);
        *self = Self::Heap(text);
    }
}

impl Default for SmallText {
    #[inline]
    fn default() -> Self {
        Self::Inline { bytes: [0; INLINE_BYTES], length: 0 }
    }
}

impl Write for SmallText {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.push(text);
        Ok(())
    }
}
