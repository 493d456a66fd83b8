//! Reads the text of an inner error response, within bounds.

use std::io::Read as _;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use bytes::Bytes;
use futures_timer::Delay;

use super::Head;

const MAX_BYTES: usize = 64 * 1024;
const MAX_TIME: Duration = Duration::from_secs(1);

pub(crate) enum Read {
    /// What came within the bounds. It may be empty.
    Text(String),
    /// Not text after all. These bytes must be sent, and then the rest if there is any.
    Other { start: Bytes, has_ended: bool },
}

pub(crate) struct TextReader {
    bytes: Vec<u8>,
    encoding: Encoding,
    is_declared_text: bool,
    deadline: Instant,
    /// Made only if the body is not ready at once.
    timer: Option<Delay>,
}

#[derive(PartialEq)]
enum Encoding {
    Identity,
    Gzip,
    Deflate,
    Unknown,
}

impl TextReader {
    /// `None` if the response is to pass untouched.
    pub(crate) fn for_response(head: &dyn Head, is_known_empty: bool) -> Option<Self> {
        let status = head.status();
        if !status.is_client_error() && !status.is_server_error() {
            return None;
        }
        let media_type =
            head.header("content-type").and_then(|value| value.split(|b| *b == b';').next());
        let is_declared_text =
            media_type.is_some_and(|t| t.trim_ascii().eq_ignore_ascii_case(b"text/plain"));
        if media_type.is_some() && !is_declared_text && !is_known_empty {
            return None;
        }
        let encoding =
            match head.header("content-encoding").map(<[u8]>::to_ascii_lowercase).as_deref() {
                None | Some(b"identity") => Encoding::Identity,
                Some(b"gzip" | b"x-gzip") => Encoding::Gzip,
                Some(b"deflate") => Encoding::Deflate,
                Some(_) => Encoding::Unknown,
            };
        let deadline = Instant::now() + MAX_TIME;
        Some(Self { bytes: Vec::new(), encoding, is_declared_text, deadline, timer: None })
    }

    /// `next_chunk` gives `None` at the body's end, or if the body fails.
    pub(crate) fn poll(
        &mut self,
        cx: &mut Context<'_>,
        mut next_chunk: impl FnMut(&mut Context<'_>) -> Poll<Option<Bytes>>,
    ) -> Poll<Read> {
        let has_ended = loop {
            let left = self.deadline.saturating_duration_since(Instant::now());
            let is_plainly_other =
                self.encoding == Encoding::Identity && self.is_other(&self.bytes);
            if self.bytes.len() >= MAX_BYTES || left.is_zero() || is_plainly_other {
                break false;
            }
            match next_chunk(cx) {
                Poll::Ready(None) => break true,
                // What may have to be sent on is kept whole.
                Poll::Ready(Some(chunk)) if !self.is_declared_text => {
                    self.bytes.extend_from_slice(&chunk)
                }
                Poll::Ready(Some(chunk)) => self.bytes.extend(chunk.iter().take(MAX_BYTES)),
                Poll::Pending => {
                    let timer = self.timer.get_or_insert_with(|| Delay::new(left));
                    std::task::ready!(Pin::new(timer).poll(cx));
                    break false;
                }
            }
        };
        let decoded = self.decoded();
        Poll::Ready(if self.is_other(&decoded) {
            Read::Other { start: std::mem::take(&mut self.bytes).into(), has_ended }
        } else {
            Read::Text(String::from_utf8_lossy(&decoded).trim().to_owned())
        })
    }

    fn decoded(&self) -> Vec<u8> {
        let bytes = &*self.bytes;
        let reader: Box<dyn std::io::Read> = match self.encoding {
            Encoding::Identity => Box::new(bytes),
            Encoding::Gzip => Box::new(flate2::read::GzDecoder::new(bytes)),
            Encoding::Deflate => Box::new(flate2::read::ZlibDecoder::new(bytes)),
            Encoding::Unknown => return Vec::new(),
        };
        let mut decoded = Vec::with_capacity(bytes.len().min(MAX_BYTES));
        // A body that was cut short still gives its start.
        let _ = reader.take(MAX_BYTES as u64).read_to_end(&mut decoded);
        decoded
    }

    /// Whether a body without a content type starts like JSON, markup or binary data.
    fn is_other(&self, body: &[u8]) -> bool {
        let start = &body[..body.len().min(512)];
        let mut visible = start.iter().filter(|byte| !byte.is_ascii_whitespace());
        !self.is_declared_text
            && match (visible.next(), visible.next()) {
                (Some(b'{'), Some(b'"' | b'}')) | (Some(b'['), Some(b'{' | b'"' | b']')) => true,
                (Some(b'<'), Some(next)) => next.is_ascii_alphabetic() || b"!?".contains(next),
                _ => start.contains(&0),
            }
    }
}
