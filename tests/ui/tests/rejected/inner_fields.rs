use apifault::ApiError;

#[derive(Debug)]
struct Answer {
    reason: String,
}

#[derive(Debug, ApiError)]
#[api(status = 400, message = "{0.reasn}")]
struct Misspelt(Answer);

#[derive(Debug, ApiError)]
#[api(status = 400, message = "{0.}")]
struct Unfinished(Answer);

#[derive(Debug, ApiError)]
#[api(status = 400)]
struct OfTheWholeError(#[api(retryable_if = is_temporary)] Answer);

fn is_temporary(_: &OfTheWholeError) -> bool {
    true
}

#[derive(Debug, ApiError)]
#[api(status = 400, message = "Refused.")]
struct Twice(#[api(message_with = str::trim, code, code_with = str::trim)] String);

fn main() {}
