use apifault::ApiError;

#[derive(Debug)]
struct Opaque;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    Detail(#[api(detail = "key")] Opaque),
    Details(#[api(details)] Option<Opaque>),
    Param(#[api(param)] u32),
    Providers(#[api(provider_errors)] Vec<String>),
    Wait(#[api(retry_after)] u64),
    Limit(#[api(rate_limit)] u64),
    Retry(#[api(retryable)] String),
    Header(#[api(header = "x-name")] Opaque),
    Place(#[api(location)] Opaque),
    #[api(message = "{0}")]
    Shown(Opaque),
    #[api(message = "{0:x}")]
    Hex(Opaque),
    #[api(transparent)]
    Forwarded(Opaque),
}

fn main() {}
