//! The same application in axum and in actix-web, with stock extractors.

use std::io::{self, Write};
use std::time::Duration;

use apifault::layer::{ErrorLayer, RequestId};
use apifault::{ApiError, RateLimit, Reply};
use apifault_tests::versions::{IS_OLDER, in_axum};
use apifault_tests::{http_client, logs, serve};
use bytes::Bytes;
use futures_util::{Stream, StreamExt, TryFutureExt, stream};
use serde::Deserialize;

#[derive(Debug, thiserror::Error, ApiError)]
#[api(axum, actix)]
pub enum AppError {
    #[error("item {0} is missing")]
    #[api(status = 404, message = "No item {0}.")]
    NoItem(#[api(detail = "id")] u32),
    #[error("not ready")]
    #[api(status = 503, retry_after = "3s")]
    NotReady,
    #[error("query failed")]
    #[api(public_as = NotReady)]
    Database(#[source] io::Error),
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only deserialized")]
struct Order {
    rows: Vec<Vec<Line>>,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only deserialized")]
struct Line {
    count: u32,
}

#[derive(Deserialize)]
struct Page {
    page: u32,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only deserialized")]
struct Signup {
    plan: Plan,
}

#[derive(Deserialize)]
enum Plan {
    Free,
}

#[derive(Deserialize)]
#[serde(tag = "type")]
#[expect(dead_code, reason = "it is only deserialized")]
enum Shape {
    Circle { radius: u32 },
}

/// Serves the actix-web app that the closure makes, and gives the URL.
macro_rules! serve_actix {
    ($app:expr) => {{
        let server = actix_web::HttpServer::new($app).workers(2).disable_signals();
        // On a busy machine its own time limits would close a connection that a test is about to use.
        let server = server.keep_alive(std::time::Duration::from_secs(600));
        let server = server.client_request_timeout(std::time::Duration::ZERO);
        let server = server.bind(("127.0.0.1", 0)).unwrap();
        let url = format!("http://{}", server.addrs()[0]);
        tokio::spawn(server.run());
        url
    }};
}

pub(crate) use serve_actix;

const BODY_LIMIT: usize = 1000;
const TIMEOUT: Duration = Duration::from_millis(20);
pub const LONG_TEXT: &str = "This text is long enough for a compression layer to take it on.";

type Chunks = std::pin::Pin<Box<dyn Stream<Item = io::Result<Bytes>> + Send>>;

/// Responses that a handler builds itself: status, headers, and a body that is whole or a stream.
fn raw(name: &str) -> (u16, Vec<(&'static str, &'static str)>, Result<&'static str, Chunks>) {
    let text = ("content-type", "text/plain; charset=utf-8");
    let json = ("content-type", "application/json");
    let first = |text: &'static str| stream::iter([Ok(Bytes::from(text))]);
    let stalled = |text| Err(first(text).chain(stream::pending()).boxed());
    let broken = |start: Vec<u8>| {
        Err(stream::iter([Ok(start.into()), Err(io::Error::other("cut"))]).boxed())
    };
    match name {
        "text-4xx" => (403, vec![text], Ok(LONG_TEXT)),
        "text-5xx" => (500, vec![text], Ok("the password hunter2 was refused by the database")),
        "untyped-5xx" => (502, vec![], Ok("[db] hunter2")),
        "unavailable" => (503, vec![], Ok("")),
        "come-back" => (503, vec![("retry-after", "1")], Ok("")),
        "half-done" => (503, vec![("x-should-retry", "false")], Ok("")),
        "empty" => (401, vec![], Ok("")),
        "empty-json" => (409, vec![json], Ok("")),
        "unregistered" => (499, vec![], Ok("")),
        "json" => (400, vec![json, ("etag", "\"1\"")], Ok(r#"{"own":true}"#)),
        "untyped-json" => (400, vec![], Ok(r#"{"own":true}"#)),
        "html" => (500, vec![("content-type", "text/html")], Ok("<p>own</p>")),
        "redirect" => (304, vec![], Ok("")),
        "stalled-text" => (400, vec![text], stalled("so far")),
        "endless-text" => {
            (400, vec![text], Err(stream::repeat_with(|| Ok("x".repeat(999).into())).boxed()))
        }
        "broken-text" => (400, vec![text], broken(b"so far".to_vec())),
        "broken-5xx" => (500, vec![text], broken(b"hunter2".to_vec())),
        "broken-gzip" => {
            let mut start = flate2::write::GzEncoder::new(Vec::new(), Default::default());
            start.write_all(br#"{"own":"#).and_then(|()| start.flush()).unwrap();
            (502, vec![("content-encoding", "gzip")], broken(start.get_ref().clone()))
        }
        "stalled-json" => (400, vec![json], stalled("{\"own\"")),
        "stalled-untyped-json" => (400, vec![], stalled("{\"own\"")),
        "stalled-success" => (200, vec![text], stalled("{\"own\"")),
        "unknown-encoding" => (400, vec![text, ("content-encoding", "br")], Ok("\u{1b}\u{3}")),
        "headers" => {
            let kept = [
                ("access-control-allow-origin", "*"),
                ("www-authenticate", "Bearer"),
                ("retry-after", "7"),
                ("set-cookie", "a=1"),
                ("set-cookie", "b=2"),
            ];
            let stale = [
                ("etag", "\"1\""),
                ("last-modified", "Sun, 06 Nov 1994 08:49:37 GMT"),
                ("content-language", "de"),
            ];
            (429, [text].into_iter().chain(kept).chain(stale).collect(), Ok("Langsam"))
        }
        _ => panic!("no route, and the password is hunter2"),
    }
}

fn item(id: u32) -> Result<String, AppError> {
    match id {
        0 => Err(AppError::Database(io::Error::other("hunter2"))),
        _ if id.is_multiple_of(2) => Ok(RequestId::current().unwrap().to_string()),
        _ => Err(AppError::NoItem(id)),
    }
}

/// The stream is polled after the handler has returned.
fn events(id: RequestId) -> impl Stream<Item = io::Result<Bytes>> {
    stream::once(async move { Ok(id.scope(|| Reply::new(&AppError::NotReady).to_sse_event())) })
}

fn limit() -> RateLimit {
    RateLimit::resetting_in(10, 9, Duration::from_secs(1))
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Compression {
    None,
    Inside,
    Outside,
}

pub struct App {
    pub is_axum: bool,
    url: String,
    http: reqwest::Client,
}

impl App {
    pub fn at(url: String, is_axum: bool) -> Self {
        Self { is_axum, url, http: http_client() }
    }

    pub fn request(&self, method: &str, path: &str) -> reqwest::RequestBuilder {
        self.http.request(method.parse().unwrap(), format!("{}{path}", self.url))
    }

    /// Whether the framework tells which field of a query or a form has a bad value.
    pub fn names_the_field(&self) -> bool {
        self.is_axum && !IS_OLDER
    }

    /// `text`, with each route in it written as this framework has it.
    pub fn with_routes(&self, text: &str) -> String {
        if self.is_axum { in_axum(text) } else { text.to_owned() }
    }

    pub fn get(&self, path: &str) -> reqwest::RequestBuilder {
        self.request("GET", path)
    }
}

pub async fn both(layer: ErrorLayer) -> [App; 2] {
    both_with(layer, Compression::None).await
}

pub async fn both_with(layer: ErrorLayer, compression: Compression) -> [App; 2] {
    logs::start();
    let urls = [
        (true, serve(axum_app(layer.clone(), compression)).await),
        (false, actix_app(layer, compression)),
    ];
    urls.map(|(is_axum, url)| App::at(url, is_axum))
}

fn axum_app(layer: ErrorLayer, compression: Compression) -> axum::Router {
    use axum::body::Body;
    use axum::extract::{DefaultBodyLimit, Path, Query};
    use axum::response::{IntoResponse, Response};
    use axum::routing::{any, get, post};
    use axum::{Extension, Json};
    use tower_http::compression::CompressionLayer;
    use tower_http::timeout::TimeoutLayer;

    let raw = async |Path(name): Path<String>| {
        let (status, headers, body) = raw(&name);
        let builder =
            headers.into_iter().fold(Response::builder(), |b, (name, value)| b.header(name, value));
        builder.status(status).body(body.map_or_else(Body::from_stream, Body::from)).unwrap()
    };
    let item = async |Path(id): Path<u32>| {
        tokio::task::yield_now().await;
        item(id)
    };
    let timeout = TimeoutLayer::with_status_code(http::StatusCode::GATEWAY_TIMEOUT, TIMEOUT);
    let app = axum::Router::new()
        .route(&in_axum("/items/{id}"), get(item))
        .route("/orders", post(async |_: Json<Order>| "ordered"))
        .route("/search", get(async |Query(query): Query<Page>| query.page.to_string()))
        .route(&in_axum("/raw/{name}"), any(raw))
        .route("/plans", post(async |_: axum::Form<Signup>| ""))
        .route("/shapes", post(async |_: Json<Shape>| ""))
        .route("/slow", any(std::future::pending::<()>).layer(timeout))
        .route("/id", get(async |Extension(id): Extension<RequestId>| (limit(), id.to_string())))
        .route(
            "/events",
            get(async |Extension(id): Extension<RequestId>| Body::from_stream(events(id))),
        )
        .route(
            "/spawned",
            get(async || {
                tokio::spawn(async { AppError::NoItem(1).into_response() }).await.unwrap()
            }),
        )
        .layer(DefaultBodyLimit::max(BODY_LIMIT));
    match compression {
        Compression::None => app.layer(layer),
        Compression::Inside => app.layer(CompressionLayer::new()).layer(layer),
        Compression::Outside => app.layer(layer).layer(CompressionLayer::new()),
    }
}

fn actix_app(layer: ErrorLayer, compression: Compression) -> String {
    use actix_web::HttpResponse;
    use actix_web::dev::Service;
    use actix_web::error::ErrorGatewayTimeout;
    use actix_web::http::StatusCode;
    use actix_web::middleware::{Compress, Condition};
    use actix_web::web::{self, Json, Path, Query, ReqData};

    let app = move || {
        let raw = async |name: Path<String>| {
            let (status, headers, body) = raw(&name);
            let mut builder = HttpResponse::build(StatusCode::from_u16(status).unwrap());
            for header in headers {
                builder.append_header(header);
            }
            match body {
                Ok(text) => builder.body(text),
                Err(chunks) => builder.body(actix_web::body::BodyStream::new(chunks)),
            }
        };
        let item = async |id: Path<u32>| {
            tokio::task::yield_now().await;
            item(*id)
        };
        let id = async |id: ReqData<RequestId>| {
            let mut builder = HttpResponse::Ok();
            for header in limit().headers() {
                builder.insert_header(header);
            }
            builder.body(id.to_string())
        };
        let spawned = async || {
            actix_web::rt::spawn(async { HttpResponse::from_error(AppError::NoItem(1)) })
                .await
                .unwrap()
        };
        // A middleware's failure is an `Err`, not a response.
        let slow =
            web::resource("/slow").to(std::future::pending::<String>).wrap_fn(|request, inner| {
                let answer = tokio::time::timeout(TIMEOUT, inner.call(request));
                async { answer.await.map_err(ErrorGatewayTimeout)? }
            });
        actix_web::App::new()
            .app_data(web::JsonConfig::default().limit(BODY_LIMIT))
            .service(web::resource("/items/{id}").get(item).head(item))
            .service(web::resource("/orders").post(async |_: Json<Order>| "ordered"))
            .service(
                web::resource("/search").get(async |query: Query<Page>| query.page.to_string()),
            )
            .service(web::resource("/raw/{name}").to(raw))
            .route("/plans", web::post().to(async |_: web::Form<Signup>| ""))
            .route("/shapes", web::post().to(async |_: Json<Shape>| ""))
            .service(slow)
            .route("/id", web::get().to(id))
            .route(
                "/events",
                web::get().to(async |id: ReqData<RequestId>| {
                    HttpResponse::Ok().streaming(events(id.into_inner()))
                }),
            )
            .route("/spawned", web::get().to(spawned))
            .wrap(Condition::new(compression == Compression::Inside, Compress::default()))
            .wrap(layer.clone())
            // Looking at an error's response must not use it up.
            .wrap_fn(|request, inner| {
                inner.call(request).inspect_err(|error| drop(error.error_response()))
            })
            .wrap(Condition::new(compression == Compression::Outside, Compress::default()))
    };
    serve_actix!(app)
}
