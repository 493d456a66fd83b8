//! What the tests share.

pub mod audited;
#[cfg(doctest)]
mod docs;
pub mod logs;
pub mod rows;
pub mod scenarios;
pub mod schemas;
pub mod scripted;
pub mod versions;

use apifault::ApiError;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::Value;
use tokio::net::{TcpSocket, TcpStream};

/// Serves `app` on a free loopback port, and returns the URL.
pub async fn serve(app: axum::Router) -> String {
    let (listener, url) = apifault_examples::listen(0).await.unwrap();
    tokio::spawn(axum::serve(listener, app).into_future());
    url
}

/// A URL that refuses connections, and the two ends of a connection that keeps its port ours.
///
/// A socket that is only bound would not do: macOS ignores a call to it instead of refusing.
pub async fn dead_port() -> ([TcpStream; 2], String) {
    let (listener, _) = apifault_examples::listen(0).await.unwrap();
    let socket = TcpSocket::new_v4().unwrap();
    // A port that `connect` chose could also be given to a caller, who would then reach itself.
    socket.bind(([127, 0, 0, 1], 0).into()).unwrap();
    let url = format!("http://{}/", socket.local_addr().unwrap());
    let near = socket.connect(listener.local_addr().unwrap()).await.unwrap();
    let (far, _) = listener.accept().await.unwrap();
    ([near, far], url)
}

pub fn http_client() -> reqwest::Client {
    reqwest::Client::builder().no_proxy().build().unwrap()
}

/// A 200 whose body arrives sixteen bytes at a time.
pub fn in_small_chunks(body: &[u8]) -> reqwest::Response {
    let chunks: Vec<_> = body.chunks(16).map(|chunk| std::io::Result::Ok(chunk.to_vec())).collect();
    http::Response::new(reqwest::Body::wrap_stream(futures_util::stream::iter(chunks))).into()
}

pub fn body_of(error: &dyn ApiError) -> Value {
    serde_json::from_slice(error.to_response().body()).unwrap()
}

/// An object's keys, sorted.
pub fn keys(object: &Value) -> Vec<&str> {
    let mut keys: Vec<_> = object.as_object().unwrap().keys().map(String::as_str).collect();
    keys.sort_unstable();
    keys
}

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(4003),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Any text, control characters included.
pub fn any_text() -> impl Strategy<Value = String> {
    prop::collection::vec(any::<char>(), 0..24).prop_map(String::from_iter)
}

/// Any JSON value but a fraction, which need not survive a round trip exactly.
pub fn any_json() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Null),
        any::<bool>().prop_map(Value::from),
        any::<i64>().prop_map(Value::from),
        any_text().prop_map(Value::from),
    ];
    leaf.prop_recursive(3, 16, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::vec((any_text(), inner), 0..4).prop_map(Value::from_iter),
        ]
    })
}

/// One error in each of the six envelopes, and where each keeps code, message and details.
pub fn in_each_envelope(
    reply: apifault::Reply<'_>,
) -> [(apifault::Reply<'_>, [Option<&'static str>; 3]); 6] {
    use apifault::envelope::*;
    let nested = [Some("/error/code"), Some("/error/message"), Some("/error/details")];
    [
        (reply.envelope::<Standard>(), nested),
        (reply.envelope::<BabySea>(), nested),
        (reply.envelope::<Beatra>(), nested),
        (reply.envelope::<Bluefly>(), nested),
        (reply.envelope::<SuccessFlag>(), [None, Some("/error"), Some("/data")]),
        (reply.envelope::<Problem>(), [Some("/code"), Some("/detail"), Some("/details")]),
    ]
}
