//! Where in a JSON document a parser has got to.

use apifault_runtime::Pointer;

/// The part of `body` before serde_json's line and column. Line 0 means that it has none.
pub(crate) fn read_up_to(body: &[u8], line: usize, column: usize) -> Option<&[u8]> {
    let lines = body.split_inclusive(|byte| *byte == b'\n').take(line.checked_sub(1)?);
    body.get(..lines.map(<[u8]>::len).sum::<usize>().checked_add(column)?)
}

pub(crate) fn without_comma(read: &[u8]) -> &[u8] {
    read.trim_ascii_end().strip_suffix(b",").unwrap_or(read)
}

pub(crate) struct Position<'a> {
    /// The containers around the last token. Those past `open` have ended since.
    trail: Vec<Container<'a>>,
    open: usize,
}

enum Container<'a> {
    Array { index: usize },
    Object { quoted_key: Option<&'a [u8]>, may_be_tagged: bool },
}

pub(crate) enum Segment {
    Index(usize),
    Key(String),
}

/// What the tag of an internally tagged enum is usually called, or its name ends in.
const TAG_NAMES: [&[u8]; 3] = [b"type", b"kind", b"tag"];

impl<'a> Position<'a> {
    pub(crate) fn after(json: &'a [u8]) -> Self {
        let (mut trail, mut open, mut at) = (Vec::new(), 0_usize, 0);
        while let Some(byte) = json.get(at) {
            let start = at;
            at += 1;
            match byte {
                b'"' => {
                    while json.get(at).is_some_and(|byte| *byte != b'"') {
                        at += if json[at] == b'\\' { 2 } else { 1 };
                    }
                    at += 1;
                }
                b']' | b'}' => open = open.saturating_sub(1),
                b',' | b'[' | b'{' => trail.truncate(open),
                _ => {}
            }
            match (byte, trail.last_mut()) {
                (b'[', _) => trail.push(Container::Array { index: 0 }),
                (b'{', _) => {
                    trail.push(Container::Object { quoted_key: None, may_be_tagged: false })
                }
                (b',', Some(Container::Array { index })) => *index += 1,
                (b',', Some(Container::Object { quoted_key, .. })) => *quoted_key = None,
                (b'"', Some(Container::Object { quoted_key: key @ None, may_be_tagged })) => {
                    *key = json.get(start..at);
                    let name = key.and_then(|key| key.strip_suffix(b"\"")).unwrap_or_default();
                    *may_be_tagged |=
                        TAG_NAMES.iter().any(|tag| name.to_ascii_lowercase().ends_with(tag));
                }
                _ => {}
            }
            open += usize::from(matches!(byte, b'[' | b'{'));
        }
        Self { trail, open }
    }

    /// The value that the parser is in, or that has just ended.
    pub(crate) fn pointer(&self) -> Pointer {
        self.segments().take(self.open).collect()
    }

    /// The object that serde has found to lack a field, if that can be told. It notices late in a
    /// tagged enum: if that is its parent's last value, only after the parent has ended too.
    pub(crate) fn object_that_ended(&self) -> Option<Pointer> {
        match self.trail.get(self.open..)? {
            [Container::Array { .. }, Container::Object { .. }, ..] => {
                Some(self.segments().take(self.open + 1).collect())
            }
            [Container::Object { .. }, Container::Object { may_be_tagged: true, .. }, ..] => None,
            _ => Some(self.pointer()),
        }
    }

    /// The path to the last token, through containers that have ended too.
    pub(crate) fn segments(&self) -> impl Iterator<Item = Segment> {
        self.trail.iter().map_while(|container| match container {
            Container::Array { index } => Some(Segment::Index(*index)),
            Container::Object { quoted_key, .. } => {
                serde_json::from_slice((*quoted_key)?).ok().map(Segment::Key)
            }
        })
    }
}

impl std::fmt::Display for Segment {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Index(index) => index.fmt(f),
            Self::Key(key) => key.fmt(f),
        }
    }
}
