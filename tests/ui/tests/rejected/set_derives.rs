use apifault::ApiError;

#[apifault::sets(A(Closed), B(Closed))]
#[derive(Debug, strum::EnumDiscriminants, ApiError)]
#[strum_discriminants(name(Kind))]
#[api(status = 409)]
enum Named {
    Closed,
}

#[apifault::sets(C(Closed), D(Closed))]
#[derive(Debug, Clone, serde::Serialize, ApiError)]
#[serde(into = "u8")]
#[api(status = 409)]
enum Numbered {
    Closed,
}

impl From<Numbered> for u8 {
    fn from(_: Numbered) -> Self {
        7
    }
}

#[apifault::sets(E(Closed), without = [Debug], without = Clone)]
#[derive(Debug, ApiError)]
#[api(status = 409)]
enum Malformed {
    Closed,
}

fn main() {}
