//! Declarations that are valid, though derives often get them wrong. Each edition builds them.

pub mod adoption;
pub mod conditional;
pub mod from_macros;
pub mod generics;
pub mod names;
pub mod nesting;
pub mod sets;
pub mod unwarned;
pub mod wording;

#[cfg(test)]
fn body(error: &dyn apifault::ApiError) -> String {
    String::from_utf8(error.to_response().body().to_vec()).unwrap()
}

#[cfg(test)]
fn codes<E: apifault::ApiError>() -> Vec<&'static str> {
    E::catalog().iter().map(apifault::catalog::Entry::code).collect()
}
