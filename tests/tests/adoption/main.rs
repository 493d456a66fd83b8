//! The responses of existing services, sent again byte for byte.

/// An envelope without `x-should-retry`, which none of these services sends.
macro_rules! envelope {
    ($visibility:vis $name:ident = $body:expr $(, $($rest:tt)*)?) => {
        $visibility struct $name;

        impl apifault::Envelope for $name {
            const BODY: apifault::envelope::Members = {
                use apifault::envelope::Member::*;
                &$body
            };
            const SHOULD_RETRY_HEADER: bool = false;
            $($($rest)*)?
        }
    };
}

mod formats;
mod services;
mod ways_out;

use std::collections::BTreeMap;

use bytes::Bytes;
use http::Response;
use serde::Deserialize;

type Sent = Vec<(&'static str, Response<Bytes>)>;

#[derive(Debug, PartialEq, Deserialize)]
struct Shape {
    name: String,
    status: u16,
    headers: BTreeMap<String, String>,
    body: String,
}

#[test]
fn every_response_is_reproduced_and_51_need_only_declarations() {
    let declared = [services::responses(), formats::responses()].concat();
    assert_eq!(declared.len(), 51);
    let mut sent: Vec<_> = declared
        .into_iter()
        .chain(ways_out::responses())
        .map(|(name, response)| {
            let headers = response.headers().iter();
            Shape {
                name: name.to_owned(),
                status: response.status().as_u16(),
                headers: headers
                    .map(|(k, v)| (k.to_string(), v.to_str().unwrap().into()))
                    .collect(),
                body: String::from_utf8(response.body().to_vec()).unwrap(),
            }
        })
        .collect();

    let mut expected: Vec<Shape> =
        serde_json::from_str(include_str!("../../data/wire-shapes.json")).unwrap();
    for shapes in [&mut sent, &mut expected] {
        shapes.sort_by(|a, b| a.name.cmp(&b.name));
    }
    assert_eq!(sent.len(), expected.len());
    for (sent, expected) in sent.iter().zip(&expected) {
        assert_eq!(sent, expected);
    }
}
