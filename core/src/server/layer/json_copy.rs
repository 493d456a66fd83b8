//! A copy of a JSON request body, made as it is read, to find the field that a rejection is about.

use std::sync::{Arc, Mutex};

use super::head::media_type;
use crate::server::layer::request::lock;

/// The default limit for a JSON body in both frameworks.
const MAX_BYTES: usize = 2 * 1024 * 1024;

/// A body that does not state its length may be a stream, which the handler never holds whole.
const MAX_UNSTATED_BYTES: usize = 64 * 1024;

#[derive(Clone)]
pub(crate) struct JsonCopy(Arc<Mutex<Buffer>>);

/// The default takes nothing.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    limit: usize,
}

impl JsonCopy {
    /// `None` unless the request's headers tell of one JSON document that can be read as it is.
    pub(crate) fn for_request<'a>(header: impl Fn(&str) -> Option<&'a [u8]>) -> Option<Self> {
        let media_type = media_type(header("content-type")?).to_ascii_lowercase();
        let is_one_document = media_type.ends_with(b"/json")
            || media_type.ends_with(b"+json") && !media_type.ends_with(b"stream+json");
        let length =
            header("content-length").and_then(|text| std::str::from_utf8(text).ok()?.parse().ok());
        let limit = length.unwrap_or(MAX_UNSTATED_BYTES);
        (is_one_document && header("content-encoding").is_none() && limit <= MAX_BYTES)
            .then(|| Self(Arc::new(Mutex::new(Buffer { bytes: Vec::new(), limit }))))
    }

    /// Copies: a chunk costs more to hold than a byte does, and can keep a larger buffer alive.
    pub(crate) fn add(&self, chunk: &[u8]) {
        let mut buffer = lock(&self.0);
        let Buffer { bytes, limit } = &mut *buffer;
        let length = bytes.len() + chunk.len();
        if length > *limit {
            *buffer = Buffer::default();
        } else {
            bytes.reserve_exact(length.next_power_of_two().min(*limit) - bytes.len());
            bytes.extend_from_slice(chunk);
        }
    }

    /// Takes what has been copied, and ends the copying.
    pub(crate) fn take(&self) -> Vec<u8> {
        std::mem::take(&mut *lock(&self.0)).bytes
    }
}
