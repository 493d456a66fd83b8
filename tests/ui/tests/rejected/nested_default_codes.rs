use apifault::ApiError;

#[derive(Debug, ApiError)]
enum StoreError {
    #[api(status = 503)]
    Database,
}

#[derive(Debug, ApiError)]
enum Error {
    #[api(status = 500)]
    Database,
    #[api(transparent)]
    Store(StoreError),
}

fn main() {}
