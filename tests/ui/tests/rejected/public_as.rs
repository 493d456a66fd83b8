use apifault::ApiError;

#[derive(Debug, ApiError)]
enum Error {
    #[api(status = 500)]
    Internal,
    #[api(public_as = Internl)]
    Nothing,
    #[api(public_as = Itself)]
    Itself,
    #[api(public_as = Internal)]
    Hidden,
    #[api(public_as = Hidden)]
    Chained,
    #[api(transparent)]
    Auth(apifault_ui_tests::AuthError),
    #[api(public_as = Auth)]
    Forwarded,
}

fn main() {}
