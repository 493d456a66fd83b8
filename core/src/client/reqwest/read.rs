//! Reads a response far enough to decode it, and leaves it readable.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll};
use std::time::Duration;

use apifault_client::interop::{may_be_xml_error, within};
use apifault_runtime::interop::text;
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http_body::{Body as _, Frame};

use super::reqwest::{self, Body, Response, ResponseBuilderExt};
use crate::client::{Decoder, RemoteError};
use crate::server::resumed::Resumed;

/// A server that stalls in the middle of an error must not keep its status from the caller.
const MAX_TIME: Duration = Duration::from_secs(10);

/// In a response's extensions once `examine` has found it to be an error.
#[derive(Clone)]
pub(super) struct Decoded(pub(super) RemoteError);

pub(super) fn into_result(mut response: Response) -> Result<Response, RemoteError> {
    match response.extensions_mut().remove() {
        Some(Decoded(error)) => Err(error),
        None => Ok(response),
    }
}

/// How the reading of a body went.
pub(super) enum Reading {
    Undisturbed,
    Broken,
    TimedOut,
}

pub(super) async fn examine(
    mut response: Response,
    decoder: &Decoder,
    inspect_success: bool,
    time_left: Option<Duration>,
) -> (Response, Reading) {
    let was_decoded = response.extensions_mut().remove::<Decoded>().is_some();
    let is_success = match response.status().as_u16() {
        400.. => false,
        200..300 if (inspect_success || was_decoded) && !is_stream(&response) => true,
        _ => return (response, Reading::Undisturbed),
    };
    let time = time_left.map_or(MAX_TIME, |left| left.min(MAX_TIME));

    // The URL is not part of an `http::Response`, and only reqwest's builder can store it in one.
    let url = http::Response::builder().url(response.url().clone()).body(());
    let (mut parts, mut body) = http::Response::from(response).into_parts();
    parts.extensions.extend(url.map(|url| url.into_parts().0.extensions).unwrap_or_default());

    let mut start = Vec::new();
    let end = within(
        Some(time),
        read(&mut body, &mut start, decoder.rules.max_body_bytes, is_success.then(Extent::default)),
    )
    .await;
    if let Some(error) = decoder.decode_parts(parts.status, &parts.headers, &start) {
        parts.extensions.insert(Decoded(error));
    }
    let resumed = |start: Vec<u8>, rest| {
        Body::wrap(Resumed::new([start.into(), Bytes::new()], Some(Box::pin(rest))))
    };
    let (body, reading) = match end {
        Some(Ok(End::Reached)) => (Body::from(start), Reading::Undisturbed),
        Some(Ok(End::Enough)) => (resumed(start, body), Reading::Undisturbed),
        Some(Err(error)) => {
            let rest = Some(Box::pin(Broken(Some(error))));
            (Body::wrap(Resumed::new([start.into(), Bytes::new()], rest)), Reading::Broken)
        }
        // A success that is merely slow is the caller's to read.
        None if is_success && Some(time) != time_left => {
            (resumed(start, body), Reading::Undisturbed)
        }
        None => (resumed(start, body), Reading::TimedOut),
    };
    (http::Response::from_parts(parts, body).into(), reading)
}

enum End {
    Reached,
    Enough,
}

async fn read(
    body: &mut Body,
    into: &mut Vec<u8>,
    limit: usize,
    mut extent: Option<Extent>,
) -> reqwest::Result<End> {
    while into.len() <= limit && extent.as_mut().is_none_or(|extent| extent.needs_more(into)) {
        match poll_fn(|cx| Pin::new(&mut *body).poll_frame(cx)).await {
            Some(frame) => into.extend_from_slice(&frame?.into_data().unwrap_or_default()),
            None => return Ok(End::Reached),
        }
    }
    Ok(End::Enough)
}

/// Media types of which a body is many documents, or goes on for good.
const STREAMS: [&str; 7] =
    ["event-stream", "eventstream", "ndjson", "jsonl", "json-seq", "stream+json", "multipart/"];

fn is_stream(response: &Response) -> bool {
    let value = response.headers().get(CONTENT_TYPE).and_then(|value| value.to_str().ok());
    let media_type = value.unwrap_or_default().to_ascii_lowercase();
    STREAMS.iter().any(|name| media_type.contains(name))
}

/// Follows a body as far as it is the start of one JSON object, or of an XML error.
#[derive(Default)]
struct Extent {
    seen: usize,
    depth: usize,
    in_string: bool,
    is_escaped: bool,
    is_markup: bool,
    /// How long the markup was when it was last parsed.
    parsed: usize,
}

/// A root element nearly always comes within this much, and is then seen at once.
const PROLOG_BYTES: usize = 1024;

impl Extent {
    fn needs_more(&mut self, body: &[u8]) -> bool {
        for &byte in &body[std::mem::replace(&mut self.seen, body.len())..] {
            match byte {
                _ if self.is_markup => break,
                b'<' if self.depth == 0 => self.is_markup = true,
                _ if self.is_escaped => self.is_escaped = false,
                b'{' if !self.in_string => self.depth += 1,
                // White space, a byte-order mark, or the other half of a UTF-16 unit.
                b' ' | b'\t' | b'\r' | b'\n' | 0 | 0xef | 0xbb | 0xbf | 0xfe | 0xff => {}
                _ if self.depth == 0 => return false,
                b'"' => self.in_string = !self.in_string,
                b'\\' => self.is_escaped = true,
                b'}' if !self.in_string && self.depth == 1 => return false,
                b'}' if !self.in_string => self.depth -= 1,
                _ => {}
            }
        }
        !self.is_markup || self.may_be_an_xml_error(body)
    }

    /// Each look starts at the top, so a long document gets one only when it has doubled.
    fn may_be_an_xml_error(&mut self, body: &[u8]) -> bool {
        if body.len() > PROLOG_BYTES && body.len() < 2 * self.parsed {
            return true;
        }
        self.parsed = body.len();
        may_be_xml_error(&text::decode(body).0)
    }
}

/// Hands a read error on, so that a body that was cut short is not taken for a whole one.
struct Broken(Option<reqwest::Error>);

impl http_body::Body for Broken {
    type Data = Bytes;
    type Error = reqwest::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        _: &mut Context<'_>,
    ) -> Poll<Option<reqwest::Result<Frame<Bytes>>>> {
        Poll::Ready(self.0.take().map(Err))
    }
}
