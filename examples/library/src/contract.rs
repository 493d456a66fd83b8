use apifault::contract::Contract;
use utoipa::OpenApi;

#[derive(OpenApi)]
#[openapi(paths(crate::loans, crate::show, crate::add))]
struct Api;

pub fn contract() -> Contract {
    let builder = Contract::builder("Library errors").errors::<crate::error::Error>();
    builder.layer(&crate::error_layer()).build().expect("no code has two meanings")
}

pub fn spec() -> utoipa::openapi::OpenApi {
    let mut spec = Api::openapi();
    apifault::utoipa::apply(&mut spec, &contract());
    spec
}
