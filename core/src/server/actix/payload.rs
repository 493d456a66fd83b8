//! Remembers a JSON request body as it is read. actix-web's error has a line and a column but no
//! path, so the body is needed to find the field.

use std::pin::Pin;
use std::task::{Context, Poll};

use actix_web::HttpMessage;
use actix_web::dev::{Payload, ServiceRequest};
use actix_web::error::PayloadError;
use actix_web::http::header::HeaderValue;
use bytes::Bytes;
use futures_core::Stream;

use crate::server::layer::json_copy::JsonCopy;

pub(super) fn watch(request: &mut ServiceRequest, is_wanted: bool) -> Option<JsonCopy> {
    // Nested layers share one copy, and any of them can end it.
    if let Some(copy) = request.extensions().get::<JsonCopy>() {
        if !is_wanted {
            copy.take();
        }
        return Some(copy.clone());
    }
    let header = |name: &str| request.headers().get(name).map(HeaderValue::as_bytes);
    let copy = JsonCopy::for_request(header).filter(|_| is_wanted)?;
    let watched = Copying { payload: request.take_payload(), copy: copy.clone() };
    request.set_payload(Payload::Stream { payload: Box::pin(watched) });
    request.extensions_mut().insert(copy.clone());
    Some(copy)
}

struct Copying {
    payload: Payload,
    copy: JsonCopy,
}

impl Stream for Copying {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let next = Pin::new(&mut self.payload).poll_next(cx);
        if let Poll::Ready(Some(Ok(chunk))) = &next {
            self.copy.add(chunk);
        }
        next
    }
}
