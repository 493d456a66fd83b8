use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(codes = Code)]
enum Error {
    #[api(status = 500)]
    Internal,
    #[api(public_as = Internal)]
    PoolExhausted,
}

struct Route;

impl apifault::catalog::CodeList<Error> for Route {
    const CODES: &[Code] = &[Code::Internal, Code::PoolExhausted];
}

fn main() {}
