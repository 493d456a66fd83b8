//! Reads the start of an inner response's body, within bounds, to tell what it is.

use std::borrow::Cow;
use std::io::Read as _;
use std::ops::Deref;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use bytes::Bytes;
use futures_timer::Delay;
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use serde::de::IgnoredAny;

use super::Head;
use crate::model::json;
use crate::report::request::Unscoped;

const MAX_BYTES: usize = 64 * 1024;
const MAX_TIME: Duration = Duration::from_secs(1);

pub(crate) enum Read {
    /// A failure's text: what came within the bounds. It may be empty.
    Text(Text),
    /// The very body that this error was encoded with.
    Unchanged(Unscoped),
    /// The body failed, so nothing of it can be sent. `start` is the text that came before.
    Broken { start: String, cause: String },
    /// None of these. These bytes must be sent, and then the rest if there is any.
    Other { start: [Bytes; 2], has_ended: bool },
}

pub(crate) enum Text {
    /// The white space around it is not part of it.
    Body(Bytes),
    #[cfg(feature = "tower")]
    Exact(String),
}

impl Text {
    pub(crate) fn to_str(&self) -> Cow<'_, str> {
        match self {
            Self::Body(bytes) => match str::from_utf8(bytes) {
                Ok(text) => text.trim().into(),
                Err(_) => String::from_utf8_lossy(bytes).trim().to_owned().into(),
            },
            #[cfg(feature = "tower")]
            Self::Exact(text) => text.into(),
        }
    }
}

pub(crate) struct BodyReader {
    bytes: Collected,
    /// The end of the chunk that passed the limit, which is not copied.
    overflow: Bytes,
    limit: usize,
    encoding: Encoding,
    /// `None` if the response cannot be a failure.
    kind: Option<Kind>,
    /// An error that was encoded elsewhere, and the body that it had then.
    unscoped: Option<(Unscoped, Bytes)>,
    /// Set when the body turns out not to be there at once.
    deadline: Option<Instant>,
    /// Made only if the body is not ready at once.
    timer: Option<Delay>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// A 5xx's is masked, whatever it looks like.
    Declared { is_client_error: bool },
    /// There is no content type, or there is no body.
    Presumed,
}

#[derive(PartialEq)]
enum Encoding {
    Identity,
    Gzip,
    Deflate,
    Unknown,
}

impl BodyReader {
    /// `None` if the response is to pass as it is.
    pub(super) fn new(
        head: &impl Head,
        is_known_empty: bool,
        unscoped: Option<Unscoped>,
    ) -> Option<Self> {
        let status = head.status();
        let content_type = head.header(&CONTENT_TYPE);
        let kind = match content_type {
            _ if !status.is_client_error() && !status.is_server_error() => None,
            Some(value) if is_plain_text(value) => {
                Some(Kind::Declared { is_client_error: status.is_client_error() })
            }
            Some(_) if !is_known_empty => None,
            _ => Some(Kind::Presumed),
        };
        let unscoped =
            unscoped.and_then(|error| error.original().map(|original| (error, original)));
        if kind.is_none() && unscoped.is_none() {
            return None;
        }
        let encoding =
            match head.header(&CONTENT_ENCODING).map(<[u8]>::to_ascii_lowercase).as_deref() {
                None | Some(b"identity") => Encoding::Identity,
                Some(b"gzip" | b"x-gzip") => Encoding::Gzip,
                Some(b"deflate") => Encoding::Deflate,
                Some(_) => Encoding::Unknown,
            };
        Some(Self {
            bytes: Collected::One(Bytes::new()),
            overflow: Bytes::new(),
            limit: MAX_BYTES + unscoped.as_ref().map_or(0, |(_, original)| original.len()),
            encoding,
            kind,
            unscoped,
            deadline: None,
            timer: None,
        })
    }

    /// `next_chunk` gives the text of the body's error, if it fails.
    pub(crate) fn poll(
        &mut self,
        cx: &mut Context<'_>,
        mut next_chunk: impl FnMut(&mut Context<'_>) -> Poll<Option<Result<Bytes, String>>>,
    ) -> Poll<Read> {
        let mut chunks = 0;
        let has_ended = loop {
            // Most bodies are one chunk, and need no clock.
            let is_late = (chunks > 1 || self.deadline.is_some()) && self.time_left().is_zero();
            if self.bytes.len() >= self.limit || is_late || self.is_plainly_other() {
                break false;
            }
            chunks += 1;
            match next_chunk(cx) {
                Poll::Ready(None) => break true,
                Poll::Ready(Some(Err(cause))) => return Poll::Ready(self.broken(&cause)),
                Poll::Ready(Some(Ok(mut chunk))) => {
                    let room = self.limit - self.bytes.len();
                    if chunk.len() > room {
                        self.overflow = chunk.split_off(room);
                    }
                    self.bytes.push(chunk);
                }
                Poll::Pending => {
                    let left = self.time_left();
                    let timer = self.timer.get_or_insert_with(|| Delay::new(left));
                    std::task::ready!(Pin::new(timer).poll(cx));
                    break false;
                }
            }
        };
        let decoded = self.decoded();
        let body = decoded.as_deref().unwrap_or(&self.bytes);
        Poll::Ready(match self.unscoped.take() {
            Some((error, original)) if has_ended && original == *body => Read::Unchanged(error),
            _ if self.is_text(body) => {
                Read::Text(Text::Body(decoded.map_or_else(|| self.bytes.take(), Bytes::from)))
            }
            _ => {
                let start = [self.bytes.take(), std::mem::take(&mut self.overflow)];
                Read::Other { start, has_ended }
            }
        })
    }

    fn broken(&self, cause: &str) -> Read {
        let decoded = self.decoded();
        let body = decoded.as_deref().unwrap_or(&self.bytes);
        let start = String::from_utf8_lossy(if self.is_text(body) { body } else { &[] });
        Read::Broken { start: start.trim().to_owned(), cause: format!("the body failed: {cause}") }
    }

    fn time_left(&mut self) -> Duration {
        let now = Instant::now();
        self.deadline.get_or_insert(now + MAX_TIME).saturating_duration_since(now)
    }

    /// Whether to stop early, so that a stream is not held up.
    fn is_plainly_other(&self) -> bool {
        let may_be_unchanged =
            self.unscoped.as_ref().is_some_and(|(_, original)| original.starts_with(&self.bytes));
        let may_be_text = match self.kind {
            Some(Kind::Presumed) => !looks_structured(&self.bytes),
            kind => kind.is_some(),
        };
        self.encoding == Encoding::Identity && !may_be_unchanged && !may_be_text
    }

    fn is_text(&self, body: &[u8]) -> bool {
        match self.kind {
            None => false,
            Some(Kind::Presumed) => !looks_structured(body),
            Some(Kind::Declared { is_client_error }) => {
                !(is_client_error && self.is_json_object(body))
            }
        }
    }

    fn is_json_object(&self, body: &[u8]) -> bool {
        let was_cut = body.len() >= self.limit || self.bytes.len() >= self.limit;
        json::is_object(body)
            && serde_json::from_slice::<IgnoredAny>(body)
                .map_or_else(|error| was_cut && error.is_eof(), |_| true)
    }

    /// `None` if the bytes need no decoding.
    fn decoded(&self) -> Option<Vec<u8>> {
        let bytes = &*self.bytes;
        let reader: Box<dyn std::io::Read> = match self.encoding {
            Encoding::Identity => return None,
            Encoding::Gzip => Box::new(flate2::read::GzDecoder::new(bytes)),
            Encoding::Deflate => Box::new(flate2::read::ZlibDecoder::new(bytes)),
            Encoding::Unknown => return Some(Vec::new()),
        };
        let mut decoded = Vec::with_capacity(bytes.len());
        // A body that was cut short still gives its start.
        let _ = reader.take(self.limit as u64).read_to_end(&mut decoded);
        Some(decoded)
    }
}

/// Most bodies are one chunk, which is not copied. Any more are, so that they hold no other memory.
enum Collected {
    One(Bytes),
    Many(Vec<u8>),
}

impl Collected {
    fn push(&mut self, chunk: Bytes) {
        match self {
            Self::One(first) if first.is_empty() => *first = chunk,
            Self::One(first) => *self = Self::Many([&**first, &*chunk].concat()),
            Self::Many(bytes) => bytes.extend_from_slice(&chunk),
        }
    }

    fn take(&mut self) -> Bytes {
        match self {
            Self::One(bytes) => std::mem::take(bytes),
            Self::Many(bytes) => std::mem::take(bytes).into(),
        }
    }
}

impl Deref for Collected {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::One(bytes) => bytes,
            Self::Many(bytes) => bytes,
        }
    }
}

fn is_plain_text(content_type: &[u8]) -> bool {
    let Some((name, rest)) = content_type.trim_ascii_start().split_first_chunk::<10>() else {
        return false;
    };
    (name == b"text/plain" || name.eq_ignore_ascii_case(b"text/plain"))
        && matches!(rest.trim_ascii_start(), [] | [b';', ..])
}

/// Whether a body starts like JSON, markup or binary data.
fn looks_structured(body: &[u8]) -> bool {
    let start = &body[..body.len().min(512)];
    let mut visible = start.iter().filter(|byte| !byte.is_ascii_whitespace());
    match (visible.next(), visible.next()) {
        (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'"' | b']')) => true,
        (Some(b'<'), Some(next)) => next.is_ascii_alphabetic() || b"!?".contains(next),
        _ => start.contains(&0),
    }
}
