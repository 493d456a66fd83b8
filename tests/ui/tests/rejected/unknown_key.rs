use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(envelop = apifault::envelope::Problem)]
enum Error {
    #[api(stauts = 404)]
    Misspelt,
    #[api(status = 404, colour = "red")]
    Unknown,
    #[api(status = 404)]
    OnField(#[api(parm)] String),
}

fn main() {}
