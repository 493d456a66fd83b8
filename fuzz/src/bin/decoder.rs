//! Any bytes as a response, as an event and as a gRPC status.

#![no_main]

use std::hint::black_box;
use std::sync::LazyLock;
use std::time::Duration;

use apifault::ApiError;
use apifault::client::{Decoder, Idempotency, RemoteError, RetryPolicy, Retryable};
use apifault::http::{Response, StatusCode};
use apifault_fuzz::{Code, Message, Refusal, ShopError};
use libfuzzer_sys::fuzz_target;
use tonic::Status;

static DECODERS: LazyLock<[Decoder; 2]> = LazyLock::new(|| {
    let declared = Decoder::new().catalog(ShopError::catalog());
    [Decoder::new(), declared.code_in("/fault/0/id").wait_in("/wait", Duration::from_secs(60))]
});

/// Some parts are read only when they are asked for.
fn use_every_part(error: &RemoteError) {
    assert!(!error.to_string().contains(['\n', '\r']), "its text could forge a log line");
    black_box((error.details(), error.provider_errors(), error.rate_limit(), format!("{error:?}")));
    black_box((error.code_as::<Code>(), error.decoded::<Refusal>(), error.to_provider_error("a")));
    black_box(RetryPolicy::new().start(Idempotency::Idempotent).decide(error, Duration::ZERO));
}

fuzz_target!(|input: &[u8]| {
    let Some(Message { first_line, headers, body }) = Message::read(input) else { return };
    for decoder in &*DECODERS {
        if let Ok(status) = first_line.parse::<StatusCode>() {
            let mut response = Response::new(body);
            (*response.status_mut(), *response.headers_mut()) = (status, headers.clone());
            match decoder.decode(&response) {
                Some(error) => {
                    assert_eq!((error.status(), error.body()), (status, body));
                    use_every_part(&error);
                }
                None => assert!(!status.is_client_error() && !status.is_server_error()),
            }
        } else if let Ok(code) = first_line.parse::<i32>() {
            let metadata = tonic::metadata::MetadataMap::from_headers(headers.clone());
            let details = body.to_vec().into();
            let status = Status::with_details_and_metadata(code.into(), "no", details, metadata);
            use_every_part(&decoder.decode_grpc(&status));
        } else if let Some(error) = decoder.decode_event(first_line, body) {
            use_every_part(&error);
        }
    }
});
