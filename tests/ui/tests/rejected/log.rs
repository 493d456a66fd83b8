use apifault::ApiError;

#[derive(Debug, ApiError)]
enum Error {
    #[api(status = 404, log = "warning")]
    UnknownLevel,
    #[api(transparent, log = "off")]
    Auth(apifault_ui_tests::AuthError),
}

fn main() {}
