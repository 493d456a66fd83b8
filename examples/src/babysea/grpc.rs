//! BabySea's errors over gRPC and, on the same port, as Google's JSON.
//!
//! ```proto
//! package apifault.examples;
//! service Errors { rpc Raise(Wanted) returns (Wanted); }
//! message Wanted { string code = 1; string name = 2; }
//! ```

use std::future::{Ready, ready};

use apifault::envelope::Google;
use apifault::layer::ErrorLayer;
use apifault::{ApiError, Reply};
use axum::Router;
use axum::extract::{Path, Request};
use axum::response::IntoResponse;
use axum::routing::{get, post};
use tokio::net::TcpListener;
use tonic::server::{Grpc, UnaryService};
use tonic::service::Routes;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;
use tonic::{Response, Status};
use tonic_prost::ProstCodec;

use super::{Error, InputError, ModelError, samples};

pub const RAISE: &str = "/apifault.examples.Errors/Raise";

#[derive(Clone, PartialEq, prost::Message)]
pub struct Wanted {
    #[prost(string, tag = "1")]
    pub code: String,
    /// The model that BSE3001 does not find, which goes into its message.
    #[prost(string, tag = "2")]
    pub name: String,
}

fn find(Wanted { code, name }: Wanted) -> Error {
    if code == "BSE3001" && !name.is_empty() {
        return ModelError::ModelNotFound(name).into();
    }
    let sample = samples::all().into_iter().find(|error| error.code() == code);
    sample.unwrap_or_else(|| {
        InputError::InvalidInput { reason: format!("No error has the code {code}."), errors: None }
            .into()
    })
}

fn raise(request: tonic::Request<Wanted>) -> Result<Response<Wanted>, Status> {
    // It shows whether a client has tried again.
    let earlier = request.metadata().get("grpc-previous-rpc-attempts");
    let earlier: u8 = earlier.and_then(|count| count.to_str().ok()?.parse().ok()).unwrap_or(0);
    let mut status = Status::from(find(request.into_inner()));
    status.metadata_mut().insert("x-attempt", (u16::from(earlier) + 1).into());
    Err(status)
}

/// What protoc and tonic's generator would write.
struct Raise;

impl UnaryService<Wanted> for Raise {
    type Response = Wanted;
    type Future = Ready<Result<Response<Wanted>, Status>>;

    fn call(&mut self, request: tonic::Request<Wanted>) -> Self::Future {
        ready(raise(request))
    }
}

pub async fn serve(listener: TcpListener) -> Result<(), tonic::transport::Error> {
    let as_json = async |Path(code)| {
        Reply::new(&find(Wanted { code, name: String::new() })).envelope::<Google>().into_response()
    };
    let router = Router::new()
        .route(
            RAISE,
            post(async |request: Request| {
                Grpc::new(ProstCodec::default()).unary(Raise, request).await
            }),
        )
        .route("/errors/{code}", get(as_json));
    Server::builder()
        .accept_http1(true)
        .layer(ErrorLayer::new().envelope::<Google>().catch_panics(true))
        .add_routes(Routes::from(router))
        .serve_with_incoming(TcpIncoming::from(listener))
        .await
}
