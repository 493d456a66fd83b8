//! A coded error inside an `anyhow::Error` or a `Box<dyn Error>`.

use std::error::Error;
use std::io;
use std::sync::Arc;

use anyhow::anyhow;
use apifault::{ApiError, Details, Reply};
use apifault_tests::{body_of, logs};
use serde_json::json;

#[derive(Debug, thiserror::Error, ApiError)]
#[error("token {0} is stale")]
#[api(status = 401, header("www-authenticate", "Bearer"))]
struct SignedOut(#[api(detail = "token")] u8);

#[derive(Debug, thiserror::Error, ApiError)]
enum ShopError {
    #[error("none left")]
    #[api(status = 409)]
    SoldOut(#[source] Option<SignedOut>),
    #[error(transparent)]
    #[api(status = 500)]
    Internal(
        #[from]
        #[api(downcast(Self, SignedOut))]
        anyhow::Error,
    ),
}

#[derive(Debug, ApiError)]
#[api(status = 500, message = "Failed at {1}.")]
struct Boxed(#[api(downcast(SignedOut))] Box<dyn Error>, #[api(detail = "step")] u8);

fn code(error: anyhow::Error) -> String {
    ShopError::from(error).code().to_owned()
}

#[test]
fn a_coded_error_is_sent_as_itself_under_any_number_of_contexts() {
    for contexts in [0, 1, 2, 500] {
        let error =
            ShopError::from((0..contexts).fold(anyhow!(SignedOut(7)), anyhow::Error::context));
        let (sent, own) = (error.to_response(), SignedOut(7).to_response());
        assert_eq!(
            (sent.status(), sent.headers(), sent.body()),
            (own.status(), own.headers(), own.body())
        );
    }
    assert_eq!(
        code(anyhow!(ShopError::from(anyhow!(SignedOut(1)).context("a"))).context("b")),
        "signed_out"
    );
    assert_eq!(code(anyhow!(io::Error::other(SignedOut(1)))), "signed_out");
    assert_eq!(code(anyhow!(Arc::new(SignedOut(1)))), "signed_out");
}

#[test]
fn the_outermost_coded_error_wins_even_as_a_context() {
    assert_eq!(code(anyhow!(ShopError::SoldOut(Some(SignedOut(1))))), "sold_out");
    assert_eq!(code(anyhow!("no row").context(SignedOut(1)).context("loading")), "signed_out");
    assert_eq!(code(anyhow!(ShopError::SoldOut(None)).context(SignedOut(1))), "signed_out");
}

#[test]
fn anything_else_is_masked() {
    let error = ShopError::from(anyhow!("password hunter2").context("connecting"));
    let masked = json!({ "code": "internal", "type": "internal", "message": "Internal", "retryable": false });
    assert_eq!((error.status().as_u16(), &body_of(&error)["error"]), (500, &masked));
}

#[test]
fn the_variants_own_fields_count_only_when_nothing_is_found() {
    let (found, other) = (Boxed(SignedOut(7).into(), 2), Boxed("secret".into(), 2));
    assert_eq!(
        (&*found.message(), Details::of(&found)),
        ("Signed out", Some(json!({ "token": 7 })))
    );
    assert_eq!(
        (&*other.message(), Details::of(&other)),
        ("Failed at 2.", Some(json!({ "step": 2 })))
    );
}

#[test]
fn the_contexts_are_logged() {
    logs::start();
    let error = Boxed(anyhow!(SignedOut(7)).context("loading the cart").into(), 0);
    let _ = Reply::new(&error).request_id("catch-all").to_response();
    let event = logs::only("request_id", "catch-all");
    assert_eq!(
        (&*event["code"], &*event["error"]),
        ("signed_out", "loading the cart: token 7 is stale")
    );
}

#[test]
fn the_listed_types_are_in_the_catalog() {
    assert!(ShopError::catalog().iter().map(|entry| entry.code()).eq([
        "sold_out",
        "internal",
        "signed_out"
    ]));
}

#[test]
fn a_listed_parameter_is_in_the_catalog() {
    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    struct Any<T>(#[api(downcast(T))] Box<dyn Error>, std::marker::PhantomData<T>);

    assert_eq!(Any::<SignedOut>(SignedOut(1).into(), std::marker::PhantomData).status(), 401);
    assert!(Any::<SignedOut>::catalog().get("signed_out").is_some());
}

#[test]
fn a_circular_chain_ends() {
    #[derive(Debug, thiserror::Error)]
    #[error("again")]
    struct Circle(#[source] &'static Circle);

    static CIRCLE: Circle = Circle(&CIRCLE);
    assert_eq!(Boxed(Box::new(&CIRCLE), 0).code(), "boxed");
}
