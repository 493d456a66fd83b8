use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(codes = Code, decoded = Code, status = 400)]
struct NamedTwice;

#[derive(Debug, ApiError)]
#[api(decoded = Seen)]
enum Shop {
    #[api(status = 400)]
    Odd(#[api(detail = "odd")] std::fmt::Arguments<'static>),
}

#[derive(Debug, ApiError)]
enum Helped {
    #[api(status = 503)]
    Busy,
    #[api(public_as = Busy, help = "Wait.")]
    PoolEmpty,
}

fn main() {}
