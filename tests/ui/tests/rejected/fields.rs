use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    TwoParams(#[api(param)] String, #[api(param)] String),
    NoKey(#[api(detail)] u8),
    SameKey {
        #[api(detail)]
        id: u8,
        #[api(detail = "id")]
        other: u8,
    },
    #[api(transparent)]
    NoField,
    #[api(transparent)]
    WhichField(u8, u8),
    BothFields(#[api(transparent)] u8, #[api(transparent)] u8),
}

fn main() {}
