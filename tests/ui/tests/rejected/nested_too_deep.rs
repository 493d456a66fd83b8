use apifault::ApiError;

macro_rules! chain {
    ($inner:ident) => {};
    ($inner:ident $outer:ident $($rest:ident)*) => {
        #[derive(Debug, ApiError)]
        #[api(transparent)]
        struct $outer($inner);
        chain!($outer $($rest)*);
    };
}

#[derive(Debug, ApiError)]
#[api(status = 400)]
struct L0;

chain!(L0 L1 L2 L3 L4 L5 L6 L7 L8 L9 L10 L11 L12 L13 L14 L15 L16 L17 L18 L19 L20 L21 L22 L23 L24 L25 L26 L27 L28 L29 L30 L31 L32);

#[derive(Debug, ApiError)]
#[api(transparent)]
struct L33(L32);

fn main() {}
