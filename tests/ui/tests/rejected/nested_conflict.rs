use apifault::ApiError;

#[derive(Debug, ApiError)]
enum Billing {
    #[api(code = "denied", status = 402)]
    Unpaid,
}

#[derive(Debug, ApiError)]
#[api(transparent)]
struct Deep(Box<Billing>);

#[derive(Debug, ApiError)]
enum Service {
    #[api(transparent)]
    Auth(apifault_ui_tests::AuthError),
    #[api(transparent)]
    Deep(Deep),
}

// It holds the same mistake, which is reported once.
#[derive(Debug, ApiError)]
#[api(transparent)]
struct Outer(Service);

fn main() {}
