//! A `RetryError` answers for the error inside it.

use apifault::ApiError;
use apifault::client::{Coded, Idempotency, RemoteError, RetryError, Retryable};
use apifault::reqwest::{RetryMiddleware, send};
use apifault_tests::scripted::{Answer, Scripted};
use apifault_tests::{dead_port, http_client};
use serde_json::{Value, json};

use crate::without_waits;

#[derive(Debug, ApiError)]
#[api(codes = Code, decoded = Refusal, status = 402)]
enum ShopError {
    /// Top up.
    NoCredit {
        #[api(detail)]
        needed: u32,
    },
}

const NO_CREDIT: ShopError = ShopError::NoCredit { needed: 5 };

fn reply() -> apifault::Reply<'static> {
    apifault::Reply::new(&NO_CREDIT).request_id("r1")
}

fn given_up<E: Retryable>(error: impl Fn() -> E) -> RetryError<E> {
    without_waits().run_blocking(Idempotency::Idempotent, |_| Err::<(), _>(error())).unwrap_err()
}

async fn get(url: &str) -> RetryError<impl Retryable + use<>> {
    let client = reqwest_middleware::ClientBuilder::new(http_client());
    send(client.with(RetryMiddleware::new(without_waits())).build().get(url)).await.unwrap_err()
}

#[track_caller]
fn assert_is_no_credit(error: &RetryError<impl Retryable>) {
    assert_eq!((error.status().unwrap().as_u16(), error.code()), (402, Some("no_credit")));
    assert_eq!(error.code_as(), Coded::Known(Code::NoCredit));
    assert_eq!((error.message(), error.request_id()), (Some("Top up."), Some("r1")));
    assert_eq!(error.details(), Some(&json!({ "needed": 5 })));
    assert_eq!(error.details_as::<Value>().unwrap()["needed"], 5);
    assert!(matches!(error.decoded(), Some(Refusal::NoCredit { needed: 5 })));
}

#[tokio::test]
async fn the_last_answer_is_at_hand_however_it_is_wrapped() {
    let server = Scripted::start([Answer::http(402, "", &reply().to_json())]).await;
    assert_is_no_credit(&get(&server.url).await);
    let remote = || RemoteError::from_response(&reply().to_response()).unwrap();
    assert_is_no_credit(&given_up(remote));
    assert_is_no_credit(&given_up(|| given_up(remote)));
}

#[tokio::test]
async fn without_an_answer_there_is_nothing() {
    let (_port, url) = dead_port().await;
    let error = get(&url).await;
    assert_eq!((error.status(), error.code(), error.details()), (None, None, None));
    assert_eq!(error.code_as::<Code>(), Coded::Missing);
    assert_eq!(error.details_as::<Option<u32>>().unwrap(), None);
    assert!(error.message().is_none() && error.decoded::<Refusal>().is_none());
}

#[test]
fn an_error_of_your_own_has_its_code() {
    assert_eq!(given_up(|| NO_CREDIT).code_as(), Coded::Known(Code::NoCredit));
}
