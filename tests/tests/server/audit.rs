//! The audit around real servers, in each framework.

use actix_web::dev::Service;
use actix_web::error::InternalError;
use actix_web::{HttpResponse, web};
use apifault::audit::Audit;
use apifault::contract::Contract;
use apifault::layer::ErrorLayer;
use apifault::{ApiError, openapi};
use apifault_tests::versions::in_axum;
use apifault_tests::{http_client, logs, serve};
use axum::extract::Path;
use axum::routing::get;
use serde_json::{Value, json};

use crate::Seen;
use crate::apps::serve_actix;

#[apifault::sets(Listed(NoItem, Duplicate))]
#[derive(Debug, ApiError)]
#[api(axum, actix)]
enum Shop {
    #[api(status = 404)]
    NoItem,
    #[api(status = 409)]
    Duplicate,
    #[api(status = 409)]
    #[expect(dead_code, reason = "it is sent through the internal variant")]
    SoldOut,
    #[api(public_as = SoldOut)]
    WarehouseEmpty,
    #[api(pending)]
    Packing,
    #[api(status = 502)]
    Relayed(#[api(code)] String),
    #[api(transparent)]
    Auth(SignedOut),
}

#[derive(Debug, ApiError)]
#[api(actix, status = 401)]
struct SignedOut;

fn item(name: &str) -> Result<&'static str, Shop> {
    Err(match name {
        "here" => return Ok("Here."),
        "missing" => Shop::NoItem,
        "gone" => Shop::WarehouseEmpty,
        "packing" => Shop::Packing,
        "private" => Shop::Auth(SignedOut),
        code => Shop::Relayed(code.to_owned()),
    })
}

fn spec() -> Value {
    let route = json!({ "get": { "responses": { "200": { "description": "OK" } } } });
    let mut spec = json!({ "paths": { "/items/{name}": route, "/guarded": route } });
    openapi::add_to_operation(&mut spec["paths"]["/items/{name}"]["get"], &Listed::catalog())
        .unwrap();
    openapi::apply(&mut spec, &Contract::builder("Shop").errors::<Shop>().build().unwrap())
        .unwrap();
    spec
}

async fn in_axum_under(layer: ErrorLayer, audit: &Audit) -> String {
    let app = axum::Router::new()
        .route(&in_axum("/items/{name}"), get(async |Path(name): Path<String>| item(&name)))
        .route(&in_axum("/secret/{token}"), get(async || "unlisted"));
    serve(app.layer(layer).layer(audit.clone())).await
}

fn in_actix_under(layer: ErrorLayer, audit: &Audit) -> String {
    let audit = audit.clone();
    serve_actix!(move || {
        actix_web::App::new()
            .service(
                web::resource("/items/{name}").get(async |name: web::Path<String>| item(&name)),
            )
            .route("/secret/{token}", web::get().to(async || "unlisted"))
            .wrap(layer.clone())
            .wrap(audit.clone())
    })
}

async fn call(url: &str, requests: &[&str]) {
    let http = http_client();
    for (method, path) in requests.iter().filter_map(|request| request.split_once(' ')) {
        Seen::of(
            http.request(method.parse().unwrap(), format!("{url}{path}")).bearer_auth("hunter2"),
        )
        .await;
    }
}

const REPORT: &str = "\
3 answers are not in the spec:
  GET /items/{name}   202 packing       1 time    the route lists 200, 404, 409
  GET /items/{name}   401 signed_out   10 times   the route lists 200, 404, 409
  GET /items/{name}   409 sold_out      1 time    its 409 lists only duplicate

The variants that these routes have sent, for their `errors` attribute:
  GET /items/{name}   errors(Shop(NoItem, Packing, SoldOut), SignedOut)

These routes have answered, but have no operation in the spec:
  GET SECRET   2 times

No request has reached these listed errors:
  GET /items/{name}   409 duplicate
";

#[tokio::test]
async fn the_report_is_the_same_in_each_framework() {
    let audits = [(); 2].map(|()| Audit::new(&spec()).unwrap());
    let urls = [
        in_axum_under(ErrorLayer::new(), &audits[0]).await,
        in_actix_under(ErrorLayer::new(), &audits[1]),
    ];
    let patterns = [in_axum("/secret/{token}"), "/secret/{token}".to_owned()];
    for ((audit, url), pattern) in audits.iter().zip(urls).zip(patterns) {
        call(&url, &["GET /items/here", "GET /items/missing", "GET /nowhere", "PUT /items/here"])
            .await;
        audit.assert_clean();

        call(&url, &["GET /items/private?key=hunter2"; 10]).await;
        call(&url, &["GET /items/gone", "GET /items/packing", "GET /secret/a", "GET /secret/b"])
            .await;
        assert_eq!(audit.report().to_string(), REPORT.replace("SECRET", &pattern));

        let panic = std::panic::catch_unwind(|| audit.assert_clean()).unwrap_err();
        assert_eq!(
            panic.downcast_ref::<String>().unwrap().trim(),
            REPORT.split("\n\nThese").next().unwrap()
        );
    }
}

#[tokio::test]
async fn a_failure_that_passes_has_no_code() {
    let audit = Audit::new(&spec()).unwrap();
    let url = in_axum_under(ErrorLayer::new().replace_failures(false), &audit).await;
    call(&url, &["GET /items/%FF"]).await;
    assert!(audit.report().to_string().contains("  GET /items/{name}   400   1 time   "));
}

#[tokio::test]
async fn an_actix_middlewares_error_is_seen_and_not_used_up() {
    for has_a_layer in [false, true] {
        let audit = Audit::new(&spec()).unwrap();
        let own = audit.clone();
        let url = serve_actix!(move || {
            let app = actix_web::App::new().wrap_fn(|request, inner| {
                let once = || {
                    InternalError::from_response("", HttpResponse::Forbidden().json("Only once."))
                };
                let refusal = if request.query_string().is_empty() {
                    SignedOut.into()
                } else {
                    once().into()
                };
                let answer = inner.call(request);
                async { answer.await.and(Err::<actix_web::dev::ServiceResponse, _>(refusal)) }
            });
            app.wrap(actix_web::middleware::Condition::new(has_a_layer, ErrorLayer::new()))
                .wrap(own.clone())
        });
        let seen = Seen::of(http_client().get(format!("{url}/guarded?once"))).await;
        assert_eq!((seen.status.as_u16(), &seen.json), (403, &json!("Only once.")));
        assert_eq!(
            Seen::of(http_client().get(format!("{url}/guarded"))).await.error("code"),
            "signed_out"
        );

        let report = audit.report().to_string();
        assert!(
            report.starts_with("2 answers") && (!has_a_layer || report.contains("401 signed_out")),
            "{report}"
        );
    }
}

#[tokio::test]
async fn each_new_finding_is_one_warning_and_callers_cannot_fill_the_memory() {
    logs::start();
    let audit = Audit::new(&spec()).unwrap();
    let url = in_axum_under(ErrorLayer::new(), &audit).await;
    call(&url, &["GET /items/flood-once"; 2]).await;
    let events = logs::all().into_iter().filter(|event| event["target"] == "apifault::audit");
    let events = Vec::from_iter(
        events.filter(|event| event.get("code").is_some_and(|code| code == "flood-once")),
    );
    assert_eq!(events.len(), 1);
    assert_eq!(
        ["level", "route", "status"].map(|field| &*events[0][field]),
        ["WARN", "GET /items/{name}", "502"]
    );

    let long = "x".repeat(5000);
    let flood = Vec::from_iter((0..150).map(|at| format!("GET /items/{at}%0A{long}")));
    call(&url, &Vec::from_iter(flood.iter().map(String::as_str))).await;
    let report = audit.report().to_string();
    assert!(report.starts_with("100 answers") && report.contains("\n  and 51 more, "), "{report}");
    assert!(report.len() < 40_000 && report.lines().count() < 110);
}
