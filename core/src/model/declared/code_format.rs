#[derive(Clone, Copy)]
pub enum CodeFormat {
    Snake,
    ScreamingSnake,
    /// `#` is a digit.
    Pattern(&'static str),
}

impl CodeFormat {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Snake => "snake_case",
            Self::ScreamingSnake => "SCREAMING_SNAKE_CASE",
            Self::Pattern(pattern) => pattern,
        }
    }

    /// The macro applies the same rule to a type's own codes, where it can underline them.
    pub(crate) const fn fits(self, code: &str) -> bool {
        let code = code.as_bytes();
        let (pattern, length) = (self.name().as_bytes(), code.len());
        if matches!(self, Self::Pattern(_)) && pattern.len() != length {
            return false;
        }
        let mut at = 0;
        while at < length {
            let fits = match (self, code[at]) {
                (Self::Pattern(_), byte) if pattern[at] == b'#' => byte >= b'0' && byte <= b'9',
                (Self::Pattern(_), byte) => pattern[at] == byte,
                (Self::Snake, b'a'..=b'z') | (Self::ScreamingSnake, b'A'..=b'Z') => true,
                (_, b'0'..=b'9') => at > 0,
                (_, b'_') => at > 0 && at + 1 < length && code[at - 1] != b'_',
                _ => false,
            };
            if !fits {
                return false;
            }
            at += 1;
        }
        true
    }
}
