//! All that the versions of axum have in common. Each compiles it, and names its crate `axum`.

use std::pin::Pin;
use std::task::{Context, Poll};

use apifault_runtime::ApiError;
use bytes::Bytes;
use http::HeaderValue;
use http_body::{Frame, SizeHint};

use super::axum::body::Body;
use super::axum::extract::Request;
use super::axum::response::{IntoResponse, Response};
use crate::only::Only;
use crate::server::layer::json_copy::JsonCopy;
use crate::server::{Located, Recipient, Reply};

impl IntoResponse for Reply<'_> {
    fn into_response(self) -> Response {
        self.respond(Recipient::Framework).map(Body::from)
    }
}

impl<E: ApiError, L> IntoResponse for Only<E, L> {
    fn into_response(self) -> Response {
        Reply::new(&crate::server::only::checked(self)).into_response()
    }
}

impl<E: IntoResponse> IntoResponse for Located<E> {
    fn into_response(self) -> Response {
        self.send_with(E::into_response)
    }
}

/// Lets an `ErrorLayer` inside it check a rejected field's path against the request's JSON body.
///
/// axum tells the layer only a dotted path, which cannot show a dot or a colon in a map's key. This
/// copies an uncompressed JSON body as it is read: up to 2 MiB, or 64 KiB if it does not state its length.
///
/// ```
/// use apifault::{axum::keep_json, layer::ErrorLayer};
/// use axum::{Router, middleware::map_request};
///
/// let app: Router = Router::new().layer(ErrorLayer::new()).layer(map_request(keep_json));
/// ```
pub async fn keep_json(mut request: Request) -> Request {
    let header = |name: &str| request.headers().get(name).map(HeaderValue::as_bytes);
    let Some(copy) = JsonCopy::for_request(header) else { return request };
    request.extensions_mut().insert(copy.clone());
    request.map(|body| Body::new(Copying { body, copy }))
}

struct Copying {
    body: Body,
    copy: JsonCopy,
}

impl http_body::Body for Copying {
    type Data = Bytes;
    type Error = super::axum::Error;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        cx: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Self::Error>>> {
        let next = Pin::new(&mut self.body).poll_frame(cx);
        let Poll::Ready(Some(Ok(frame))) = &next else { return next };
        if let Some(chunk) = frame.data_ref() {
            self.copy.add(chunk);
        }
        next
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}
