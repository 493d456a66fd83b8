use std::time::Duration;

use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(codes = Code)]
enum Error {
    #[api(status = 404)]
    NotFound,
    #[api(pending)]
    Queued,
    #[api(public_as = NotFound)]
    Hidden,
    #[api(transparent)]
    Auth(apifault_ui_tests::AuthError),
    #[api(same_as = NotFuond)]
    Misspelt,
    #[api(same_as = Itself)]
    Itself,
    #[api(same_as = Hidden)]
    AsInternal,
    #[api(same_as = Auth)]
    AsTransparent,
    #[api(same_as = OwnStatus)]
    Chained,
    #[api(same_as = NotFound, status = 410)]
    OwnStatus,
    #[api(same_as = NotFound)]
    Waits(#[api(retry_after)] Duration),
    #[api(same_as = NotFound)]
    Decides(#[api(retryable)] bool),
    #[api(same_as = Queued)]
    Chooses(#[api(status)] u16),
    #[api(same_as = NotFound, public_as = NotFound)]
    Both,
}

fn main() {
    let _ = (Error::Misspelt.to_response(), Code::NotFound);
}
