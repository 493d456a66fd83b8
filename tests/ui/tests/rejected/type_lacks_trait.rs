use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400, expose)]
enum NoDisplay {
    One,
    Two,
}

struct NoEnvelope;

#[derive(Debug, ApiError)]
#[api(status = 400, envelope = NoEnvelope)]
struct Shapeless;

fn main() {}
