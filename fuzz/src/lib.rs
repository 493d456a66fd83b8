//! What the fuzz targets share: the form of an input, and an error type with many kinds of detail.

use std::collections::BTreeMap;

use apifault::ApiError;
use apifault::envelope::{Google, JsonApi, PlainText};
use apifault::http::{HeaderMap, HeaderName, HeaderValue};

/// An input, read much like HTTP: a first line, headers, an empty line and a body.
pub struct Message<'a> {
    pub first_line: &'a str,
    pub headers: HeaderMap,
    pub body: &'a [u8],
}

impl<'a> Message<'a> {
    pub fn read(input: &'a [u8]) -> Option<Self> {
        let end = input.windows(2).position(|pair| pair == b"\n\n")?;
        let mut lines = input[..end].split(|&byte| byte == b'\n');
        let first_line = str::from_utf8(lines.next()?).ok()?;
        let header = |line: &[u8]| {
            let colon = line.iter().position(|&byte| byte == b':')?;
            let name = HeaderName::from_bytes(&line[..colon]).ok()?;
            Some((name, HeaderValue::from_bytes(&line[colon + 1..]).ok()?))
        };
        let headers = lines.filter_map(header).collect();
        Some(Self { first_line, headers, body: &input[end + 2..] })
    }
}

#[derive(Debug, ApiError)]
#[api(codes = Code, decoded = Refusal, domain = "shop.example")]
pub enum ShopError {
    #[api(status = 402, code = "BSE1004")]
    NoCredit {
        #[api(detail)]
        needed: u32,
        #[api(detail)]
        plans: Option<BTreeMap<String, (i8, f64)>>,
    },
    #[api(status = 422, envelope = JsonApi)]
    Invalid(#[api(param)] String, #[api(details)] Vec<String>),
    #[api(status = 503, retry_after = "2s", envelope = Google, header("x-zone", "a"))]
    Busy(#[api(detail = "queue")] u64),
    #[api(status = 404, envelope = PlainText)]
    NotFound,
    #[api(pending)]
    Pending,
}
