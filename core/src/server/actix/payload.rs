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

use crate::server::layer::seen::SeenBody;

pub(super) fn watch(request: &mut ServiceRequest, is_wanted: bool) -> Option<SeenBody> {
    // Nested layers share one copy, and any of them can end it.
    if let Some(seen) = request.extensions().get::<SeenBody>() {
        if !is_wanted {
            seen.take();
        }
        return Some(seen.clone());
    }
    let header = |name: &str| request.headers().get(name).map(HeaderValue::as_bytes);
    let seen = SeenBody::for_request(header).filter(|_| is_wanted)?;
    let watched = Watched { payload: request.take_payload(), seen: seen.clone() };
    request.set_payload(Payload::Stream { payload: Box::pin(watched) });
    request.extensions_mut().insert(seen.clone());
    Some(seen)
}

struct Watched {
    payload: Payload,
    seen: SeenBody,
}

impl Stream for Watched {
    type Item = Result<Bytes, PayloadError>;

    fn poll_next(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let next = Pin::new(&mut self.payload).poll_next(cx);
        if let Poll::Ready(Some(Ok(chunk))) = &next {
            self.seen.add(chunk);
        }
        next
    }
}
