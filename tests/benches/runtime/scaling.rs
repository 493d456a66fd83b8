use std::hint::black_box;

use apifault::ApiError;
use apifault::client::{Decoder, RemoteError};
use apifault::reqwest::ResponseExt;
use apifault_tests::in_small_chunks;

use crate::harness::{Bench, case};

#[derive(Debug, ApiError)]
#[api(status = 422, message = "{text}")]
struct Large {
    text: String,
    #[api(detail)]
    fields: Vec<String>,
}

fn of_kilobytes(size: usize) -> Large {
    let sentence = "The field \"name\" is not valid. Fix it. ";
    Large { text: sentence.repeat(size * 12), fields: vec![sentence.to_owned(); size * 12] }
}

pub fn run(bench: &Bench) {
    let errors = [10, 100].map(of_kilobytes);
    let responses = errors.each_ref().map(ApiError::to_response);
    let encode = |at: usize| black_box(&errors[at]).to_response();
    let decode = |at: usize| RemoteError::from_response(black_box(&responses[at])).unwrap();
    assert_eq!(decode(1).message(), Some(&*errors[1].text));
    let decode = |at| decode(at).details().map(|details| details["fields"].is_array());
    bench.group(
        "encoding a large body",
        &[case("10 KB", || encode(0)), case("100 KB", || encode(1))],
    );
    bench.group(
        "decoding a large body",
        &[case("10 KB", || decode(0)), case("100 KB", || decode(1))],
    );
    inspecting_xml(bench);
}

fn inspecting_xml(bench: &Bench) {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap();
    let bodies = [10, 100].map(|size| {
        format!("<Error><Code>Slow</Code><Message>{}</Message></Error>", "x".repeat(size * 1000))
    });
    let inspect = |at: usize| {
        let response = in_small_chunks(bodies[at].as_bytes());
        runtime.block_on(response.inspect_for_api(&Decoder::new())).unwrap_err()
    };
    bench.group(
        "inspecting an XML 200 in small chunks",
        &[case("10 KB", || inspect(0)), case("100 KB", || inspect(1))],
    );
}
