use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, code = "E1")]
enum Error {
    #[api(axum)]
    TypeKey,
    #[api(detail)]
    FieldKey(String),
    VariantKey(#[api(status = 404)] String),
    #[api(retry_after)]
    FieldForm(std::time::Duration),
    VariantForm(#[api(header("x-a", "b"))] String),
}

fn main() {}
