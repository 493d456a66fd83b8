use apifault::ApiError;

struct Lower;

#[apifault::sets(A(One): From<Lower>, B(Two): From<Lower>, Both(..A, ..B), Above(..Both), Odd(One): Lower)]
#[derive(Debug, ApiError)]
#[api(status = 400)]
enum TwoWays {
    One,
    Two,
}

impl From<Lower> for A {
    fn from(_: Lower) -> Self {
        Self::One
    }
}

impl From<Lower> for B {
    fn from(_: Lower) -> Self {
        Self::Two
    }
}

#[apifault::sets(Promised(One): From<Lower>, Wider(..Promised), Widest(..Wider))]
#[derive(Debug, ApiError)]
#[api(status = 400)]
enum NotWritten {
    One,
}

fn main() {
    let _ = Above::from(Lower);
}
