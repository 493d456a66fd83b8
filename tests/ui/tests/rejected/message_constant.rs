use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, message = "At most {LIMIT}.")]
struct NoSuchConstant;

fn main() {}
