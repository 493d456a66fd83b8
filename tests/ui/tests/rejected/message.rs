use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    #[api(message = "No user {nmae}.")]
    Misspelt { name: String },
    #[api(message = "{1}")]
    PastTheEnd(u8),
    #[api(message = "{id}")]
    NoFields,
    #[api(message = "Open {0")]
    Unclosed(u8),
    #[api(message = "Close }")]
    Unopened,
    #[api(message = "{0.len()}")]
    Expression(String),
    #[api(message = "{0:z}")]
    UnknownFormat(u8),
    #[api(message = "{0:.}")]
    NoPrecision(f32),
    #[api(message = "{0:99999}")]
    Wide(u8),
}

fn main() {}
