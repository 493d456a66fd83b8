use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(code = "denied", status = 401, type = "other")]
struct OtherType;

#[derive(Debug, ApiError)]
#[api(code = "denied", status = 401, type = "denied", retryable)]
struct OtherRetry;

#[derive(Debug, ApiError)]
#[api(code = "denied", status = 401, type = "denied")]
struct SameMeaning;

#[derive(Debug, ApiError)]
enum Generic<E> {
    #[api(transparent)]
    Inner(E),
}

#[derive(Debug, ApiError)]
enum Service {
    #[api(status = 401)]
    Denied,
    #[api(transparent)]
    Type(OtherType),
    #[api(transparent)]
    Retry(Generic<OtherRetry>),
    #[api(transparent)]
    Same(SameMeaning),
}

fn main() {}
