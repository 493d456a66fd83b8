use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, bound = "not a bound", docs_url = "https://example.com/errors")]
enum Error {
    #[api(status = "404")]
    QuotedStatus,
    #[api(code = 4003)]
    NumericCode,
    #[api(retryable = "true")]
    QuotedBool,
    #[api(retry_after = 30)]
    BareWait,
    #[api(message = concat!("a", "b"))]
    Computed,
}

#[derive(Debug, ApiError)]
#[api(status = 400, docs_url = "https://example.com/my errors#{code}", codes = Url)]
struct Url;

fn main() {}
