//! Remembers a JSON request body as it is read. actix-web's error has a line and a column but no
//! path, so the body is needed to find the field.

use std::cell::RefCell;
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll};

use actix_web::dev::{Payload, ServiceRequest};
use actix_web::error::{JsonPayloadError, PayloadError, UrlencodedError};
use actix_web::http::header::CONTENT_ENCODING;
use actix_web::{Error, HttpMessage};
use bytes::Bytes;
use futures_core::Stream;

use crate::model::validation::Violations;

/// actix-web's own default limit for a JSON body.
const MAX_BYTES: usize = 2 * 1024 * 1024;

#[derive(Clone, Default)]
pub(super) struct SeenBody(Rc<RefCell<Vec<Bytes>>>);

impl SeenBody {
    pub(super) fn watch(request: &mut ServiceRequest) -> Option<Self> {
        let is_json = request.content_type().to_ascii_lowercase().ends_with("json");
        if !is_json || request.headers().contains_key(CONTENT_ENCODING) {
            return None;
        }
        let seen = Self::default();
        let watched = Watched { payload: request.take_payload(), seen: seen.clone(), bytes: 0 };
        request.set_payload(Payload::Stream { payload: Box::pin(watched) });
        Some(seen)
    }
}

pub(super) fn violations(error: Option<&Error>, seen: Option<&SeenBody>) -> Option<Violations> {
    if let Some(UrlencodedError::Parse(error)) = error?.as_error() {
        return Some(Violations::from_path_and_complaint(&error.to_string()));
    }
    match error?.as_error()? {
        JsonPayloadError::Deserialize(error) if error.is_data() => {
            let body = seen.map(|seen| seen.0.borrow().concat()).unwrap_or_default();
            Some(Violations::from_json_error(error, &body))
        }
        _ => None,
    }
}

struct Watched {
    payload: Payload,
    seen: SeenBody,
    bytes: usize,
}

impl Stream for Watched {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let next = Pin::new(&mut self.payload).poll_next(cx);
        if let Poll::Ready(Some(Ok(chunk))) = &next
            && self.bytes < MAX_BYTES
        {
            self.bytes += chunk.len();
            self.seen.0.borrow_mut().push(chunk.clone());
        }
        next
    }
}
