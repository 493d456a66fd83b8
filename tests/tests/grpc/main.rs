//! The same errors over gRPC.

mod events;
mod reading;
mod rest_routes;
mod serving;
mod statuses;

use std::time::Duration;

use apifault::validation::Violations;
use apifault::{ApiError, ProviderError};

#[derive(Debug, ApiError)]
#[api(axum, tonic, domain = "shop.example", codes = Code, decoded = Seen)]
#[api(docs_url = "https://shop.example/errors#{code}")]
enum Shop {
    #[api(status = 409, grpc = FAILED_PRECONDITION, header("x-shelf", "7"))]
    SoldOut {
        #[api(detail)]
        item: String,
        #[api(detail)]
        code: u128,
    },
    #[api(status = 503)]
    Busy(#[api(retry_after)] Option<Duration>, #[api(provider_errors)] Vec<ProviderError>),
    #[api(status = 422, message = "{0}")]
    Invalid(String, #[api(param, detail = "errors")] Violations),
    #[api(pending, retry_after = "2s")]
    Packing,
    #[api(status = 500)]
    Internal,
    #[api(public_as = Internal)]
    Database(#[expect(dead_code, reason = "only the log has it")] &'static str),
    #[api(status = 400)]
    Other(#[api(code)] String, #[api(status)] u16, #[api(retryable)] bool),
}

fn busy(wait: Option<Duration>) -> Shop {
    Shop::Busy(wait, Vec::new())
}

fn pushback(status: &tonic::Status) -> Option<&str> {
    status.metadata().get("grpc-retry-pushback-ms")?.to_str().ok()
}
