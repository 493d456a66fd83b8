//! `tests/tests/server/runtime_only.rs` compiles this again with `apifault` as `faults`.

use std::time::Duration;

use super::faults::{ApiError, RateLimit, sets};

#[derive(Debug, serde::Serialize, serde::Deserialize)]
pub struct Shelf {
    pub row: u8,
}

#[sets(FindError(NoItem), TakeError(..FindError, Broken))]
#[derive(Debug, ApiError)]
#[api(codes = StoreCode, decoded = StoreRefusal)]
pub enum StoreError {
    #[api(status = 404, message = "No item has the id {id}.")]
    NoItem {
        #[api(detail)]
        id: u64,
        #[api(detail)]
        near: Vec<Shelf>,
    },
    #[api(status = 429, header("x-store", "main"))]
    Busy(#[api(retry_after)] Duration, #[api(rate_limit)] RateLimit),
    #[api(status = 500)]
    Broken(#[allow(dead_code, reason = "only the log shows it")] std::io::Error),
}
