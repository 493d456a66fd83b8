//! Real servers on loopback.

mod actix_errors;
mod actix_mappers;
mod apps;
mod audit;
mod audit_paths;
mod audit_specs;
mod blame;
mod catalogs;
mod causes;
mod contracts;
mod envelope_for_all;
mod failures;
mod headers;
mod late_failures;
mod listed_codes;
mod load;
mod nested_apps;
mod nesting;
mod own_texts;
mod passed_failures;
mod plain_rejections;
mod reports;
mod request_ids;
mod response_error;
mod runtime_only;
mod services;
mod sets;
mod settings;
mod signals;
mod tower_stacks;

use http::{HeaderMap, StatusCode};
use serde_json::Value;

/// A whole response.
#[derive(Debug)]
struct Seen {
    status: StatusCode,
    headers: HeaderMap,
    text: String,
    /// Null if the body is not JSON.
    json: Value,
}

impl Seen {
    async fn of(request: reqwest::RequestBuilder) -> Self {
        let response = request.send().await.unwrap();
        let (status, headers) = (response.status(), response.headers().clone());
        let mut bytes = response.bytes().await.unwrap().to_vec();
        if headers.get("content-encoding").is_some_and(|encoding| encoding == "gzip") {
            let text = std::io::read_to_string(flate2::read::GzDecoder::new(&*bytes));
            bytes = text.unwrap().into();
        }
        let text = String::from_utf8(bytes).unwrap();
        Self { status, headers, json: serde_json::from_str(&text).unwrap_or_default(), text }
    }

    fn header(&self, name: &str) -> Option<&str> {
        self.headers.get(name).map(|value| value.to_str().unwrap())
    }

    fn id(&self) -> &str {
        self.header("x-request-id").unwrap()
    }

    fn error(&self, member: &str) -> &Value {
        &self.json["error"][member]
    }
}
