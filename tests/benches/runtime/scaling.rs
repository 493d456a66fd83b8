use std::hint::black_box;

use apifault::ApiError;
use apifault::client::RemoteError;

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
}
