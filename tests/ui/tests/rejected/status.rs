use apifault::ApiError;

#[derive(Debug, ApiError)]
enum Error {
    Missing,
    #[api(status = 200)]
    Success,
    #[api(status = 600)]
    TooHigh,
    #[api(status = BAD_GATEWY)]
    Misspelt,
    #[api(status = OK)]
    NoErrorName,
    #[api(status = 202)]
    NotPending,
    #[api(status = 404, pending)]
    PendingElsewhere,
}

#[derive(Debug, ApiError)]
#[api(status = 202)]
enum DefaultAccepted {
    One,
}

fn main() {}
