/// A part of a text. In a const, slicing takes twenty of the two million steps that rustc allows.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    pub(super) text: &'static str,
    pub(super) start: usize,
    pub(super) end: usize,
}

impl Span {
    pub(crate) const fn of(text: &'static str) -> Self {
        Self { text, start: 0, end: text.len() }
    }

    /// The text that stands at `at` after its length and a colon.
    pub(super) const fn counted(text: &'static str, mut at: usize) -> Self {
        let (bytes, mut length) = (text.as_bytes(), 0);
        while let digit @ b'0'..=b'9' = bytes[at] {
            (length, at) = (length * 10 + (digit - b'0') as usize, at + 1);
        }
        Self { text, start: at + 1, end: at + 1 + length }
    }

    #[inline]
    pub(super) const fn as_str(self) -> &'static str {
        self.text.split_at(self.end).0.split_at(self.start).1
    }

    pub(crate) const fn equals(self, other: Self) -> bool {
        let length = self.end - self.start;
        if other.end - other.start != length {
            return false;
        }
        let (own, others, mut at) = (self.text.as_bytes(), other.text.as_bytes(), 0);
        // Two bytes a turn, since each turn is a step.
        while at + 1 < length
            && own[self.start + at] == others[other.start + at]
            && own[self.start + at + 1] == others[other.start + at + 1]
        {
            at += 2;
        }
        at == length || at + 1 == length && own[self.start + at] == others[other.start + at]
    }
}
