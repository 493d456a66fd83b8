//! Six public services' error types, each before and after a port, with the same responses.
//!
//! Only the shapes are theirs: the number and kinds of variants, and how a response is chosen. The
//! names, texts and code are model-written.

/// Makes each value as both `before::Error` and `after::Error`, and compares their responses.
macro_rules! assert_same_responses {
    ($respond:expr, $($value:expr),+ $(,)?) => {
        let old = { use before::Error::*; [$($value),+] };
        let new = { use after::Error::*; [$($value),+] };
        for (old, new) in old.into_iter().zip(new) {
            assert_eq!($respond(new), $respond(old));
        }
    };
}

mod attic;
mod labrinth;
mod miniserve;
mod orderbook;
mod wastebin;
mod windmill;

use std::collections::BTreeMap;

use actix_web::body::MessageBody;
use bytes::Bytes;
use futures_util::FutureExt;

type Sent = (u16, BTreeMap<String, Bytes>, Bytes);

fn by_axum(error: impl axum::response::IntoResponse) -> Sent {
    let (parts, body) = error.into_response().into_parts();
    let headers = parts.headers.iter();
    (
        parts.status.as_u16(),
        headers.map(|(name, value)| (name.to_string(), value.as_bytes().to_vec().into())).collect(),
        axum::body::to_bytes(body, usize::MAX).now_or_never().unwrap().unwrap(),
    )
}

fn by_actix(error: impl actix_web::ResponseError) -> Sent {
    let (head, body) = error.error_response().into_parts();
    assert_eq!(head.status(), error.status_code());
    let headers = head.headers().iter();
    (
        head.status().as_u16(),
        headers.map(|(name, value)| (name.to_string(), value.as_bytes().to_vec().into())).collect(),
        body.try_into_bytes().unwrap(),
    )
}

fn text() -> String {
    "a \"quoted\" value".to_owned()
}

fn io() -> std::io::Error {
    std::io::Error::other("no disk")
}
