#[derive(Clone, Copy)]
pub enum CodeFormat {
    Snake,
    ScreamingSnake,
    Kebab,
    Pascal,
    Camel,
    /// `#` is a digit.
    Pattern(&'static str),
}

impl CodeFormat {
    pub(crate) const fn name(self) -> &'static str {
        match self {
            Self::Snake => "snake_case",
            Self::ScreamingSnake => "SCREAMING_SNAKE_CASE",
            Self::Kebab => "kebab-case",
            Self::Pascal => "PascalCase",
            Self::Camel => "camelCase",
            Self::Pattern(pattern) => pattern,
        }
    }

    /// The macro applies the same rule to a type's own codes, where it can underline them.
    pub(crate) const fn fits(self, code: &str) -> bool {
        let (bytes, length) = (code.as_bytes(), code.len());
        let pattern = self.name().as_bytes();
        if matches!(self, Self::Pattern(_)) && pattern.len() != length {
            return false;
        }
        let mut at = 0;
        while at < length {
            let byte = bytes[at];
            let fits = match (self, byte) {
                (Self::Pattern(_), _) if pattern[at] == b'#' => byte >= b'0' && byte <= b'9',
                (Self::Pattern(_), _) => pattern[at] == byte,
                (Self::Snake | Self::Kebab | Self::Camel, b'a'..=b'z')
                | (Self::ScreamingSnake | Self::Pascal, b'A'..=b'Z') => true,
                (Self::Pascal, b'a'..=b'z') | (Self::Camel, b'A'..=b'Z') | (_, b'0'..=b'9') => {
                    at > 0
                }
                (Self::Snake | Self::ScreamingSnake, b'_') | (Self::Kebab, b'-') => {
                    at > 0 && at + 1 < length && bytes[at - 1] != byte
                }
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
