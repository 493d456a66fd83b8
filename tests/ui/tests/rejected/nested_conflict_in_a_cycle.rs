use apifault::ApiError;

#[derive(Debug, ApiError)]
enum Ping {
    #[api(code = "hit", status = 400)]
    Hit,
    #[api(transparent)]
    Again(Box<Self>),
    #[api(transparent)]
    Other(Other),
}

#[derive(Debug, ApiError)]
#[api(code = "hit", status = 409)]
struct Other;

fn main() {}
