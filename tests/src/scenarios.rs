//! The service whose replies are in `data/retry-scenarios.json`.

use apifault::ApiError;

#[derive(Debug, ApiError)]
pub enum ShopError {
    #[api(status = 409)]
    SoldOut {
        #[api(detail)]
        left: u32,
        #[api(detail)]
        next: Option<String>,
    },
    #[api(status = 500)]
    Broken,
    #[api(status = 503, retryable)]
    Busy,
    #[api(status = 502)]
    Upstream(#[api(retryable)] bool),
    #[api(pending)]
    Packing,
}
