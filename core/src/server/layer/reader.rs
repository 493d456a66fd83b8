//! Reads the start of an inner response's body, within bounds, to tell what it is.

use std::borrow::Cow;
use std::io::Read as _;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use apifault_runtime::interop::json;
use apifault_runtime::interop::log::Cause;
use bytes::Bytes;
use futures_timer::Delay;
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};
use serde::de::IgnoredAny;

use super::Untouched;
use super::head::{Head, media_type};
use super::watch::of_a_body;
use crate::server::layer::request::BodyWithoutId;

const MAX_BYTES: usize = 64 * 1024;
const MAX_TIME: Duration = Duration::from_secs(1);

/// A body's next chunk, its end, or why it has failed.
pub(crate) type NextChunk = Poll<Option<Result<Bytes, Cause>>>;

pub(crate) enum Read {
    /// A failure's text: what came within the bounds. It may be empty.
    Text(String),
    /// The very body that an error was encoded with, outside any request.
    WithoutId(Box<BodyWithoutId>),
    /// The body failed, so nothing of it can be sent. `start` is the text that came before.
    Broken { start: String, cause: Cause },
    /// These bytes must be sent, and then the rest if there is any. `text` is that of a failure which the
    /// layer lets pass.
    Other { start: [Bytes; 2], has_ended: bool, text: Option<String> },
}

pub(crate) struct BodyReader {
    bytes: Vec<u8>,
    /// The end of the chunk that passed the limit, which is not copied.
    overflow: Bytes,
    limit: usize,
    encoding: Encoding,
    /// `None` if the response cannot be a failure.
    kind: Option<Kind>,
    without_id: Option<Box<BodyWithoutId>>,
    /// Whether `bytes` is the start of the body that `without_id` was encoded with.
    may_be_unchanged: bool,
    lets_failures_pass: bool,
    /// Set at the second chunk, or at the first wait.
    deadline: Option<Instant>,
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
        without_id: Option<BodyWithoutId>,
        lets_failures_pass: bool,
    ) -> Option<Self> {
        let status = head.status();
        let is_an_error = status.is_client_error() || status.is_server_error();
        if !is_an_error && without_id.is_none() {
            return None;
        }
        let kind = match head.header(&CONTENT_TYPE) {
            _ if !is_an_error || head.extension::<Untouched>().is_some() => None,
            Some(value) if is_plain_text(value) => {
                Some(Kind::Declared { is_client_error: status.is_client_error() })
            }
            Some(_) if !is_known_empty => None,
            _ => Some(Kind::Presumed),
        };
        if kind.is_none() && without_id.is_none() {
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
            bytes: Vec::new(),
            overflow: Bytes::new(),
            limit: MAX_BYTES + without_id.as_ref().map_or(0, |body| body.original.len()),
            encoding,
            kind,
            may_be_unchanged: without_id.is_some(),
            without_id: without_id.map(Box::new),
            lets_failures_pass,
            deadline: None,
            timer: None,
        })
    }

    pub(super) fn poll(
        &mut self,
        cx: &mut Context<'_>,
        mut next_chunk: impl FnMut(&mut Context<'_>) -> NextChunk,
    ) -> Poll<Read> {
        let mut chunks = 0_usize;
        let has_ended = loop {
            if self.bytes.len() >= self.limit || self.is_plainly_other() {
                break false;
            }
            match next_chunk(cx) {
                Poll::Ready(None) => break true,
                Poll::Ready(Some(Ok(mut chunk))) => {
                    let kept = chunk.split_to(chunk.len().min(self.limit - self.bytes.len()));
                    self.keep(&kept);
                    self.overflow = chunk;
                    chunks += 1;
                    // Most bodies are one chunk, and need no clock.
                    if chunks > 1 && self.time_left().is_zero() {
                        break false;
                    }
                }
                Poll::Ready(Some(Err(cause))) => return Poll::Ready(self.broken(cause)),
                Poll::Pending => {
                    let left = self.time_left();
                    let timer = self.timer.get_or_insert_with(|| Delay::new(left));
                    std::task::ready!(Pin::new(timer).poll(cx));
                    break false;
                }
            }
        };
        Poll::Ready(self.conclude(has_ended))
    }

    fn keep(&mut self, chunk: &[u8]) {
        let expected =
            self.without_id.as_ref().and_then(|body| body.original.get(self.bytes.len()..));
        self.may_be_unchanged &= expected.is_some_and(|rest| rest.starts_with(chunk));
        self.bytes.extend_from_slice(chunk);
    }

    pub(super) fn broken(&self, cause: Cause) -> Read {
        let body = self.decoded();
        let start = if self.is_text(&body) { text_of(body.into_owned()) } else { String::new() };
        Read::Broken { start, cause: of_a_body(cause) }
    }

    fn conclude(&mut self, has_ended: bool) -> Read {
        let (without_id, body) = (self.without_id.take(), self.decoded());
        if let Some(without_id) = without_id.filter(|known| has_ended && known.original == *body) {
            return Read::WithoutId(without_id);
        }
        if !self.is_text(&body) {
            return self.other(has_ended, None);
        }
        if self.lets_failures_pass {
            let text = text_of(body.into_owned());
            return self.other(has_ended, Some(text));
        }
        Read::Text(text_of(match body {
            Cow::Owned(unpacked) => unpacked,
            Cow::Borrowed(_) => std::mem::take(&mut self.bytes),
        }))
    }

    fn other(&mut self, has_ended: bool, text: Option<String>) -> Read {
        let start = [std::mem::take(&mut self.bytes).into(), std::mem::take(&mut self.overflow)];
        Read::Other { start, has_ended, text }
    }

    fn time_left(&mut self) -> Duration {
        let now = Instant::now();
        self.deadline.get_or_insert(now + MAX_TIME).saturating_duration_since(now)
    }

    /// Whether to stop early, so that a stream is not held up.
    fn is_plainly_other(&self) -> bool {
        let may_be_text = match self.kind {
            Some(Kind::Presumed) => !looks_structured(&self.bytes),
            kind => kind.is_some(),
        };
        self.encoding == Encoding::Identity && !self.may_be_unchanged && !may_be_text
    }

    /// Whether `body` is a failure's text.
    fn is_text(&self, body: &[u8]) -> bool {
        self.kind.is_some_and(|kind| match kind {
            Kind::Presumed => !looks_structured(body),
            Kind::Declared { is_client_error } => !(is_client_error && self.is_json_object(body)),
        })
    }

    fn is_json_object(&self, body: &[u8]) -> bool {
        let was_cut = body.len() >= self.limit || self.bytes.len() >= self.limit;
        json::is_object(body)
            && serde_json::from_slice::<IgnoredAny>(body)
                .map_or_else(|error| was_cut && error.is_eof(), |_| true)
    }

    fn decoded(&self) -> Cow<'_, [u8]> {
        let bytes = &*self.bytes;
        let reader: Box<dyn std::io::Read> = match self.encoding {
            Encoding::Identity => return bytes.into(),
            Encoding::Gzip => Box::new(flate2::read::GzDecoder::new(bytes)),
            Encoding::Deflate => Box::new(flate2::read::ZlibDecoder::new(bytes)),
            Encoding::Unknown => return Cow::Owned(Vec::new()),
        };
        let mut decoded = Vec::with_capacity(bytes.len());
        // A body that was cut short still gives its start.
        let _ = reader.take(self.limit as u64).read_to_end(&mut decoded);
        decoded.into()
    }
}

fn text_of(bytes: Vec<u8>) -> String {
    match String::from_utf8(bytes) {
        Ok(text) if text.trim().len() == text.len() => text,
        Ok(text) => text.trim().to_owned(),
        Err(broken) => String::from_utf8_lossy(broken.as_bytes()).trim().to_owned(),
    }
}

fn is_plain_text(content_type: &[u8]) -> bool {
    media_type(content_type).eq_ignore_ascii_case(b"text/plain")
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
