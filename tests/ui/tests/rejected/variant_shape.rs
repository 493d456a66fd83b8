use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    Public,
    #[api(public_as = Public, envelope = apifault::envelope::OAuth)]
    Hidden,
    #[api(transparent, docs_url = "https://e.example/")]
    Auth(apifault_ui_tests::AuthError),
    #[api(docs_url = "")]
    NoLink,
}

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum NotAnEnvelope {
    #[api(envelope = String)]
    Shapeless,
}

fn main() {}
