//! Makes one kind of response many times, for callgrind to count. `docs/performance.md` has the method.
//!
//! It takes a group, a case and a number, and prints the last response.

mod audit;
mod responses;
mod routers;

use std::hint::black_box;

use axum::response::Response;
use futures_util::FutureExt;
use serde::Serialize;

type Case = Box<dyn FnMut() -> Response>;

/// The `Standard` envelope, as a service without apifault would write it.
#[derive(Serialize)]
struct Envelope<'a> {
    error: Typed<'a>,
}

#[derive(Serialize)]
struct Typed<'a> {
    code: &'a str,
    r#type: &'a str,
    message: &'a str,
    retryable: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    request_id: Option<&'a str>,
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [group, name, times] = &arguments[..] else {
        return Err("give a group, a case and a number".into());
    };
    let case = routers::case(group, name)
        .or_else(|| responses::case(group, name))
        .or_else(|| audit::case(group, name));
    let mut case = case.ok_or("there is no such case")?;
    for _ in 0..times.parse()? {
        drop(black_box(case()));
    }

    let (head, body) = case().into_parts();
    let body = axum::body::to_bytes(body, usize::MAX).now_or_never().ok_or("the body waits")??;
    let mut headers =
        Vec::from_iter(head.headers.iter().map(|(name, value)| format!("{name}: {value:?}")));
    headers.sort();
    println!("{} {headers:?} {}", head.status, str::from_utf8(&body)?);
    Ok(())
}
