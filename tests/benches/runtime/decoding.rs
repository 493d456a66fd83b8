use std::hint::black_box;

use apifault::client::RemoteError;
use apifault::{ApiError, Reply};
use serde_json::Value;

use crate::harness::{Bench, case};

#[derive(Debug, ApiError)]
#[api(status = 404, message = "No item has the id {id}.")]
struct NoItem {
    id: &'static str,
    #[api(detail)]
    shelf: Option<u32>,
}

pub fn run(bench: &Bench) {
    for (title, shelf) in
        [("decoding a Standard envelope", None), ("decoding one with details", Some(12))]
    {
        let error = NoItem { id: "item_8f3a2c71", shelf };
        let response =
            Reply::new(&error).request_id("req_0123456789abcdef0123456789abcdef").to_response();
        let decode = || RemoteError::from_response(black_box(&response)).unwrap();
        let parse = || serde_json::from_slice::<Value>(black_box(response.body())).unwrap();
        assert_eq!(decode().message(), parse()["error"]["message"].as_str());
        assert_eq!(decode().details(), parse()["error"].get("details"));
        let with_details = || decode().details().map(Value::is_object);
        bench.group(
            title,
            &[
                case("RemoteError", decode),
                case("RemoteError, and reading its details", with_details),
                case("serde_json::Value", parse),
            ],
        );
    }
}
