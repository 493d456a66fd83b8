//! What the log and the hook are told of a call.

use std::sync::{Arc, Mutex};

use apifault::Located;
use apifault::tower::ErrorLayer;
use apifault_examples::babysea::grpc::Wanted;
use apifault_tests::logs::{self, Fields};
use axum::extract::Request;
use futures_util::stream::{self, BoxStream};
use futures_util::{StreamExt, TryStreamExt};
use tonic::transport::server::TcpIncoming;
use tonic::transport::{Channel, Server};
use tonic::{Code, Status};
use tonic_prost::ProstCodec;

use crate::Shop;

type Items = BoxStream<'static, Result<Wanted, Status>>;

const LINE_OF_THE_FAULT: u32 = line!() + 2;
fn load() -> Result<Wanted, Located<Shop>> {
    Err(Located::new(Shop::Database("no connection")))
}

async fn watch(request: tonic::Request<Wanted>) -> Result<tonic::Response<Items>, Status> {
    let first = stream::iter([Ok(Wanted::default())]);
    let fail = async || Ok(load()?);
    Ok(tonic::Response::new(match &*request.get_ref().code {
        "at once" => stream::iter([Ok(load()?)]).boxed(),
        "made before" => first.chain(stream::iter([fail().await])).boxed(),
        "made in the stream" => first.chain(stream::once(fail())).boxed(),
        "made in a task" => {
            first.chain(stream::once(tokio::spawn(fail())).map(Result::unwrap)).boxed()
        }
        "denied" => Err(Shop::Other("denied".into(), 403, false))?,
        _ => first.boxed(),
    }))
}

struct Running {
    channel: Channel,
    /// Each RPC and gRPC code that the hook was told.
    counted: Arc<Mutex<Vec<String>>>,
}

/// As on any tonic server, the layer is not told which route has matched.
async fn start(path: &'static str) -> Running {
    logs::start();
    let handler = axum::routing::post(async |request: Request| {
        let mut grpc = tonic::server::Grpc::new(ProstCodec::default());
        grpc.server_streaming(tower::service_fn(watch), request).await
    });
    let counted = Arc::<Mutex<Vec<String>>>::default();
    let kept = Arc::clone(&counted);
    let layer = ErrorLayer::new().on_error(move |event| {
        let [rpc, code] = [event.rpc(), event.grpc_code()].map(|text| text.unwrap_or("none"));
        kept.lock().unwrap().push(format!("{rpc} {code}"));
    });
    let (listener, url) = apifault_examples::listen(0).await.unwrap();
    let routes = axum::Router::new().route(path, handler).into();
    let server = Server::builder().layer(layer).add_routes(routes);
    tokio::spawn(server.serve_with_incoming(TcpIncoming::from(listener)));
    Running { channel: Channel::from_shared(url).unwrap().connect().await.unwrap(), counted }
}

impl Running {
    async fn call(&self, path: &str, code: &str, id: &str) -> Result<Vec<Wanted>, Status> {
        let mut client = tonic::client::Grpc::new(self.channel.clone());
        client.ready().await.unwrap();
        let mut request = tonic::Request::new(Wanted { code: code.into(), name: String::new() });
        request.metadata_mut().insert("x-request-id", id.parse().unwrap());
        let items = client.server_streaming(request, path.parse().unwrap(), ProstCodec::default());
        items.await?.into_inner().try_collect().await
    }

    async fn fail(&self, path: &str, code: &str, id: &str) -> (Status, Fields) {
        (self.call(path, code, id).await.unwrap_err(), logs::only("request_id", id))
    }
}

#[tokio::test]
async fn a_status_is_reported_once_with_its_rpc_wherever_it_was_made() {
    let path = "/shop.Events/Watch";
    let server = start(path).await;
    for (number, place) in
        ["at once", "made before", "made in the stream", "made in a task"].into_iter().enumerate()
    {
        let (status, event) = server.fail(path, place, &format!("watch-{number}")).await;
        assert_eq!(status.code(), Code::Internal);
        assert!(!format!("{status:?}").contains("events.rs"));
        assert_eq!(
            ["rpc", "route", "grpc_code", "internal_code", "response"].map(|field| &event[field]),
            [path, path, "INTERNAL", "database", if number == 0 { "true" } else { "false" }]
        );
        assert!(event["location"].contains(&format!("events.rs:{LINE_OF_THE_FAULT}:")));
        assert_eq!(
            std::mem::take(&mut *server.counted.lock().unwrap()),
            [format!("{path} INTERNAL")]
        );
    }
}

#[tokio::test]
async fn a_path_is_named_only_once_it_is_known_to_be_served() {
    let path = "/shop.Events/Guarded";
    let server = start(path).await;
    let (_, event) = server.fail("/shop.Events/MadeUp", "", "made-up").await;
    assert!(!format!("{event:?}").contains("MadeUp"), "{event:?}");
    // An interceptor says the same to any path.
    server.fail(path, "denied", "denied-1").await;
    server.call(path, "fine", "fine").await.unwrap();
    server.fail(path, "denied", "denied-2").await;
    assert_eq!(
        *server.counted.lock().unwrap(),
        ["none UNIMPLEMENTED", "none PERMISSION_DENIED", "/shop.Events/Guarded PERMISSION_DENIED"]
    );
}

#[tokio::test]
async fn what_one_layer_serves_is_no_label_in_another() {
    let path = "/shop.Events/Twice";
    let (first, second) = (start(path).await, start(path).await);
    first.call(path, "fine", "twice-1").await.unwrap();
    second.fail(path, "denied", "twice-2").await;
    assert_eq!(*second.counted.lock().unwrap(), ["none PERMISSION_DENIED"]);
}

#[tokio::test]
async fn a_failure_that_is_let_pass_is_logged_whatever_its_format() {
    use tower::{Layer, ServiceExt};

    logs::start();
    let refuse = tower::service_fn(async |_: http::Request<()>| {
        let response = http::Response::builder().status(401);
        response.header("content-type", "application/json").body(String::from("{}"))
    });
    let request = http::Request::post("/shop.Events/Passed").header("x-request-id", "passed");
    let request = request.header("content-type", "application/grpc").body(()).unwrap();
    let server = ErrorLayer::new().replace_failures(false).layer(refuse);
    let response = server.oneshot(request).await.unwrap();
    assert_eq!((response.status().as_u16(), response.headers().get("grpc-status")), (401, None));
    assert_eq!(logs::only("request_id", "passed")["code"], "unauthorized");
}

#[tokio::test]
async fn made_up_paths_cannot_cost_a_real_rpc_its_label() {
    use tower::{Layer, ServiceExt};

    let labels = Arc::<Mutex<Vec<Option<String>>>>::default();
    let kept = Arc::clone(&labels);
    let layer = ErrorLayer::new()
        .on_error(move |event| kept.lock().unwrap().push(event.rpc().map(str::to_owned)));
    let server = layer.layer(tower::service_fn(async |request: http::Request<&str>| {
        let status = match *request.body() {
            "fine" => Status::ok(""),
            "plain" => Status::internal("no tenant"),
            status => Shop::Other("refused".into(), status.parse().unwrap(), false).into(),
        };
        Ok::<_, std::convert::Infallible>(status.into_http::<String>())
    }));
    let label = async |method: &str, answer: &'static str| {
        let request = http::Request::post(format!("/shop.Flooded/{method}"));
        let request = request.header("content-type", "application/grpc").body(answer).unwrap();
        server.clone().oneshot(request).await.unwrap();
        labels.lock().unwrap().pop().flatten()
    };
    for (answer, labelled) in [("400", 0), ("plain", 0), ("416", 256)] {
        let mut count = 0;
        for number in 0..2100 {
            count += usize::from(label(&format!("Guess{answer}x{number}"), answer).await.is_some());
        }
        assert_eq!(count, labelled, "{answer}");
    }
    assert_eq!(label("Reserve", "500").await.as_deref(), Some("/shop.Flooded/Reserve"));
    label("Cancel", "fine").await;
    assert_eq!(label("Cancel", "416").await.as_deref(), Some("/shop.Flooded/Cancel"));
}
