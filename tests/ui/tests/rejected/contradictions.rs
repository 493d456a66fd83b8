use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    #[api(transparent, code = "E1")]
    Forwarded(apifault_ui_tests::AuthError),
    #[api(retryable = false, retry_after = "1s")]
    Waits,
    #[api(retryable = false)]
    WaitsByField(#[api(retry_after)] std::time::Duration),
    #[api(retryable, retryable_if = Self::check)]
    Conditional,
    #[api(message = "Text.", expose)]
    Worded,
    Detailed {
        #[api(details)]
        all: u8,
        #[api(detail)]
        one: u8,
    },
    #[api(public_as = Waits, status = 500)]
    Internal(#[api(detail = "key")] u8),
}

fn main() {}
