use std::hint::black_box;

use apifault::ApiError;

use crate::harness::{Bench, case};

#[expect(dead_code, reason = "one variant of each is enough")]
mod generated {
    include!(concat!(env!("OUT_DIR"), "/variants.rs"));
}

fn facts(error: &impl ApiError) -> (&str, http::StatusCode, bool) {
    let error = black_box(error);
    (error.code(), error.status(), error.is_retryable())
}

pub fn run(bench: &Bench) {
    let (few, many) = (generated::Variants10::V9(0), generated::Variants1000::V999(0));
    bench.group(
        "code(), status() and is_retryable()",
        &[
            case("the last of 10 variants", || facts(&few)),
            case("the last of 1,000 variants", || facts(&many)),
        ],
    );
}
