#[derive(Debug, apifault::ApiError)]
#[api(status = 400, envelope = Problem)]
struct Error;

fn main() {}
