#![deny(warnings)]
#![forbid(deprecated)]

use apifault::ApiError;
use apifault::envelope::{Member, Members};
use apifault_ui_tests::AuthError;

#[derive(Debug, ApiError)]
#[api(status = 500)]
pub enum Error {
    Auth(AuthError),
    Boxed { source: Box<dyn ApiError> },
    Io(std::io::Error),
    /// No item has the id {id}.
    #[api(status = 404)]
    NoItem { id: u64 },
    #[api(code = "sold_out ")]
    SoldOut,
    #[api(code = "a\nb")]
    Broken,
}

#[derive(Debug, ApiError)]
#[api(status = 500, expose)]
pub enum OnlyServerErrors {
    Database(#[api(status)] u16),
}

#[derive(Debug, ApiError)]
#[api(expose)]
pub enum OnlyNested {
    #[api(transparent)]
    Auth(AuthError),
}

pub struct Flat;

impl apifault::Envelope for Flat {
    const BODY: Members = &[("code", Member::Code), ("", Member::FlatDetails)];
}

#[derive(Debug, ApiError)]
#[api(status = 409)]
pub struct Taken(#[api(detail = "code")] u8);

#[derive(Debug, ApiError)]
#[api(envelope = Flat)]
pub enum HidesDetails {
    #[api(status = 400)]
    Coupon {
        #[api(detail)]
        code: String,
        #[api(detail)]
        sent: String,
    },
    #[api(transparent)]
    Taken(Taken),
    #[api(transparent)]
    Auth(AuthError),
}

fn main() {}

/// It has the name of a built-in envelope.
pub struct Problem;

impl apifault::Envelope for Problem {
    const BODY: Members = &[("title", Member::ProblemTitle), ("", Member::FlatDetails)];
}

#[derive(Debug, ApiError)]
#[api(envelope = Problem, status = 409)]
pub struct TitleTaken(#[api(detail = "title")] String);
