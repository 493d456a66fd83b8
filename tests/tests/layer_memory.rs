//! What the layer holds stays within its limits, however the bytes arrive.

use actix_web::dev::Payload;
use actix_web::test::{TestRequest, call_service, init_service};
use actix_web::{App, HttpResponse, web};
use allocation_counter::measure;
use apifault::layer::ErrorLayer;
use axum::body::Body;
use bytes::Bytes;
use futures_util::{StreamExt, stream};
use http_body_util::BodyExt;
use tower::ServiceExt;

const MIB: u64 = 1024 * 1024;

/// The most that `work` has allocated at once, on this thread.
fn peak(work: impl Future<Output = ()>) -> u64 {
    let system = actix_web::rt::System::new();
    measure(|| system.block_on(work)).bytes_max
}

/// A JSON string of 2 MB.
fn one_byte_at_a_time<E>() -> impl stream::Stream<Item = Result<Bytes, E>> {
    let bytes = [b'"'].into_iter().chain(std::iter::repeat_n(b' ', 1_999_998)).chain([b'"']);
    stream::iter(bytes).map(|byte| Ok(Bytes::copy_from_slice(&[byte])))
}

#[test]
fn a_request_body_in_tiny_chunks_costs_one_copy() {
    let in_actix = |has_layer| {
        peak(async move {
            let layer = actix_web::middleware::Condition::new(has_layer, ErrorLayer::new());
            let app =
                App::new().default_service(web::to(async |_: web::Json<String>| "")).wrap(layer);
            let request = TestRequest::post().insert_header(("content-type", "application/json"));
            let request = request.insert_header(("content-length", 2_000_000));
            let payload: Payload = Payload::Stream { payload: Box::pin(one_byte_at_a_time()) };
            let request = request.to_request().replace_payload(payload).0;
            assert_eq!(call_service(&init_service(app).await, request).await.status(), 200);
        })
    };
    let (with, without) = (in_actix(true), in_actix(false));
    assert!(with < without + 2 * MIB + MIB / 8, "{with} against {without}");
}

#[test]
fn a_huge_error_chunk_is_not_copied() {
    for (start, content_type, is_passed_on) in [
        (&b"xx"[..], None, false),
        (b"{\"", None, true),
        (b"xx", Some("text/plain"), false),
        (b"{\"", Some("text/plain"), true),
    ] {
        let mut huge = vec![b'x'; 100 << 20];
        huge[..2].copy_from_slice(start);
        let huge = Bytes::from(huge);
        let check = |length: usize| assert_eq!(length == huge.len(), is_passed_on);

        let in_axum = peak(async {
            let huge = huge.clone();
            let headers = content_type
                .into_iter()
                .fold(http::Response::builder(), |b, name| b.header("content-type", name));
            let response = headers.status(400).body(huge).unwrap();
            let app = axum::Router::new()
                .fallback(async move || response.map(Body::from))
                .layer(ErrorLayer::new());
            let body =
                app.oneshot(http::Request::new(Body::empty())).await.unwrap().into_data_stream();
            check(body.fold(0, async |length, chunk| length + chunk.unwrap().len()).await);
        });
        let in_actix = peak(async {
            let huge = huge.clone();
            let handler = move || {
                let mut builder = HttpResponse::BadRequest();
                content_type.map(|name| builder.content_type(name));
                std::future::ready(builder.body(huge.clone()))
            };
            let app =
                init_service(App::new().default_service(web::to(handler)).wrap(ErrorLayer::new()))
                    .await;
            let mut body =
                Box::pin(call_service(&app, TestRequest::get().to_request()).await.into_body());
            let chunks =
                stream::poll_fn(|cx| actix_web::body::MessageBody::poll_next(body.as_mut(), cx));
            check(chunks.fold(0, async |length, chunk| length + chunk.ok().unwrap().len()).await);
        });
        assert!(in_axum.max(in_actix) < MIB, "{in_axum} and {in_actix}");
    }
}

#[test]
fn a_stream_is_not_copied_nor_any_body_when_the_copy_is_off() {
    let on = ErrorLayer::new;
    let off = || ErrorLayer::new().keep_json(false);
    for (content_type, length, [outer, inner], is_copied) in [
        ("application/json", Some(MIB), [on(), on()], true),
        ("application/json", Some(MIB), [off(), on()], false),
        ("application/json", Some(MIB), [on(), off()], false),
        ("application/json", Some(3 * MIB), [on(), on()], false),
        ("application/json", None, [on(), on()], false),
        ("application/x-ndjson", Some(MIB), [on(), on()], false),
        ("application/stream+json", Some(MIB), [on(), on()], false),
    ] {
        let used = peak(async {
            let count = async |body: web::Payload| body.count().await.to_string();
            let app = App::new().default_service(web::to(count)).wrap(inner).wrap(outer);
            let mut request = TestRequest::post().insert_header(("content-type", content_type));
            if let Some(length) = length {
                request = request.insert_header(("content-length", length));
            }
            let chunks = (0..length.unwrap_or(MIB) / 1024).map(|_| Ok(vec![b' '; 1024].into()));
            let payload: Payload = Payload::Stream { payload: Box::pin(stream::iter(chunks)) };
            let request = request.to_request().replace_payload(payload).0;
            assert_eq!(call_service(&init_service(app).await, request).await.status(), 200);
        });
        assert_eq!(used > MIB / 4, is_copied, "{content_type}, {length:?}: {used}");
    }
}
