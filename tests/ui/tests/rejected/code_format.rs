use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, code_format = "BSE####")]
enum Error {
    #[api(code = "")]
    Empty,
    #[api(code = "BSE12")]
    Short,
    Defaulted,
}

#[derive(Debug, ApiError)]
#[api(status = 400, code_format = "snake_case", code = "Not__snake")]
struct Snake;

#[derive(Debug, ApiError)]
#[api(status = 400, code_format = "Title Case")]
struct UnknownFormat;

fn main() {}
