//! One set of routes under an outer layer, and again at `/v2` under an inner one too, in axum and
//! in actix-web.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use apifault::envelope::{Envelope, Member, Members};
use apifault::layer::{ErrorLayer, RequestId, Untouched};
use apifault::{ApiError, Embedded, Reply};
use apifault_tests::versions::in_axum;
use apifault_tests::{logs, serve};
use serde::Deserialize;

use crate::apps::{App, AppError};

struct Plain;

impl Envelope for Plain {
    const BODY: Members = &[("error", Member::Message)];
    const CONTENT_TYPE: &str = "text/plain";
    const PLAIN_TEXT: bool = true;
}

#[derive(Debug, ApiError)]
#[api(axum, actix, log = "warn")]
enum Leveled {
    #[api(status = 404)]
    Warned,
    #[api(status = 503, log = "off")]
    Silent,
    #[api(public_as = Warned, log = "error")]
    Alarming,
    #[api(status = 500, envelope = Plain)]
    InPlainText,
}

fn leveled(name: &str) -> Leveled {
    match name {
        "warned" => Leveled::Warned,
        "silent" => Leveled::Silent,
        "alarming" => Leveled::Alarming,
        _ => Leveled::InPlainText,
    }
}

/// A text response as the query describes it: `status`, `body`, and any other key as a header.
fn described(mut query: HashMap<String, String>) -> (u16, String, HashMap<String, String>) {
    query.entry("content-type".into()).or_insert("text/plain".into());
    let status = query.remove("status").unwrap().parse().unwrap();
    (status, query.remove("body").unwrap_or_default(), query)
}

fn embedded(is_quiet: bool) -> String {
    let error = AppError::NoItem(1);
    if is_quiet {
        let _ = (Reply::new(&error).quiet().to_sse_event(), Embedded::quiet(&error));
        Reply::new(&error).quiet().to_json()
    } else {
        let _ = (Reply::new(&error).to_sse_event(), Embedded::new(&error));
        Reply::new(&error).to_json()
    }
}

async fn in_a_task() -> String {
    let work = async {
        tokio::task::yield_now().await;
        Reply::new(&AppError::NoItem(1)).to_json()
    };
    tokio::spawn(RequestId::current().unwrap().scope_async(work)).await.unwrap()
}

fn secret() -> AppError {
    AppError::Database(std::io::Error::other("hunter2"))
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only deserialized")]
struct Page {
    page: u32,
    exact: Option<bool>,
}

#[derive(Deserialize)]
#[expect(dead_code, reason = "it is only deserialized")]
struct Count {
    count: u32,
}

pub async fn nested(outer: ErrorLayer, inner: ErrorLayer) -> [App; 2] {
    logs::start();
    let router = axum_routes().nest("/v2", axum_routes().layer(inner.clone())).layer(outer.clone());
    let app = move || {
        let v2 = actix_web::web::scope("/v2").configure(actix_routes).wrap(inner.clone());
        actix_web::App::new().service(v2).configure(actix_routes).wrap(outer.clone())
    };
    let server = actix_web::HttpServer::new(app)
        .workers(1)
        .disable_signals()
        .bind(("127.0.0.1", 0))
        .unwrap();
    let url = format!("http://{}", server.addrs()[0]);
    tokio::spawn(server.run());
    [App::at(serve(router).await, true), App::at(url, false)]
}

pub fn axum_routes() -> axum::Router {
    use axum::body::Body;
    use axum::extract::{Path, Query};
    use axum::response::{IntoResponse, Response};
    use axum::routing::{any, get, post};
    use http::StatusCode;

    let described = async |Query(query): Query<HashMap<_, _>>| {
        let (status, body, headers) = described(query);
        let builder =
            headers.into_iter().fold(Response::builder(), |b, (name, value)| b.header(name, value));
        builder.status(status).body(Body::from(body)).unwrap()
    };
    let spawned =
        async || tokio::spawn(async { AppError::NoItem(1).into_response() }).await.unwrap();
    let status = |status| StatusCode::from_u16(status).unwrap();
    axum::Router::new()
        .route(&in_axum("/items/{id}"), any(async |Path(id): Path<u32>| AppError::NoItem(id)))
        .route("/described", any(described))
        .route(
            &in_axum("/forced/{status}"),
            get(async move |Path(to): Path<u16>| (status(to), AppError::NoItem(1))),
        )
        .route(
            &in_axum("/spawned/{status}"),
            get(async move |Path(to): Path<u16>| (status(to), spawned().await)),
        )
        .route("/rewritten", get(async move || spawned().await.map(|_| Body::from(r#"{"own":1}"#))))
        .route("/discarded", get(async || secret().into_response().status().to_string()))
        .route(
            &in_axum("/rebuilt/{status}"),
            get(async move |Path(to): Path<u16>| {
                drop(secret().into_response());
                (status(to), axum::response::Html("<p>Sorry.</p>"))
            }),
        )
        .route(
            &in_axum("/embedded/{is_quiet}"),
            get(async |Path(is_quiet): Path<bool>| embedded(is_quiet)),
        )
        .route("/task", get(in_a_task))
        .route(&in_axum("/leveled/{name}"), get(async |Path(name): Path<String>| leveled(&name)))
        .route("/health", get(async move || (status(503), Untouched, "db: down")))
        .route(
            &in_axum("/pages/{shop}/{shelf}"),
            get(async |_: Path<(String, u8)>, _: Query<Page>| ""),
        )
        .route("/counts", post(async |_: axum::Form<Count>| ""))
}

pub fn actix_routes(config: &mut actix_web::web::ServiceConfig) {
    use actix_web::HttpResponse;
    use actix_web::http::StatusCode;
    use actix_web::web::{Form, Path, Query, get, post, route};

    let described = async |query: Query<HashMap<_, _>>| {
        let (status, body, headers) = described(query.into_inner());
        let mut builder = HttpResponse::build(StatusCode::from_u16(status).unwrap());
        for header in headers {
            builder.insert_header(header);
        }
        builder.body(body)
    };
    let missing = || HttpResponse::from_error(AppError::NoItem(1));
    let spawned = async move || actix_web::rt::spawn(async move { missing() }).await.unwrap();
    let with_status = |mut response: HttpResponse, status: Path<u16>| {
        *response.status_mut() = StatusCode::from_u16(*status).unwrap();
        response
    };
    config
        .route(
            "/items/{id}",
            route().to(async |id: Path<u32>| HttpResponse::from_error(AppError::NoItem(*id))),
        )
        .route("/described", route().to(described))
        .route("/forced/{status}", get().to(move |to| async move { with_status(missing(), to) }))
        .route(
            "/spawned/{status}",
            get().to(move |to| async move { with_status(spawned().await, to) }),
        )
        .route(
            "/rewritten",
            get().to(move || async move { spawned().await.set_body(r#"{"own":1}"#) }),
        )
        .route(
            "/discarded",
            get().to(async || HttpResponse::from_error(secret()).status().to_string()),
        )
        .route(
            "/rebuilt/{status}",
            get().to(move |to| async move {
                drop(HttpResponse::from_error(secret()));
                with_status(HttpResponse::Ok().content_type("text/html").body("<p>Sorry.</p>"), to)
            }),
        )
        .route("/embedded/{is_quiet}", get().to(async |is_quiet: Path<bool>| embedded(*is_quiet)))
        .route("/task", get().to(in_a_task))
        .route(
            "/leveled/{name}",
            get().to(async |name: Path<String>| HttpResponse::from_error(leveled(&name))),
        )
        .route(
            "/health",
            get().to(async || {
                let mut response = HttpResponse::ServiceUnavailable().body("db: down");
                response.extensions_mut().insert(Untouched);
                response
            }),
        )
        .route("/pages/{shop}/{shelf}", get().to(async |_: Path<(String, u8)>, _: Query<Page>| ""))
        .route("/counts", post().to(async |_: Form<Count>| ""));
}

/// What a layer's hook has heard.
#[derive(Clone, Default)]
pub struct Heard(Arc<Mutex<Vec<String>>>);

impl Heard {
    pub fn on(&self, layer: ErrorLayer) -> ErrorLayer {
        let heard = Arc::clone(&self.0);
        layer.on_error(move |event| {
            let (code, status, route) = (event.code(), event.status().as_u16(), event.route());
            let kind = if event.is_response() { "" } else { " inside" };
            let line = format!("{} {} {code} {status}{kind}", event.method(), route.unwrap_or("-"));
            heard.lock().unwrap().push(line);
        })
    }

    pub fn take(&self) -> Vec<String> {
        std::mem::take(&mut self.0.lock().unwrap())
    }
}
