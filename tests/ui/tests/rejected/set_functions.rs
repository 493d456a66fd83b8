use apifault::ApiError;

#[apifault::sets(One(Status, Code, Message, Masked), Another(..One))]
#[derive(Debug, ApiError)]
#[api(status = 502)]
enum Upstream {
    #[api(status_with = status)]
    Status,
    #[api(code_with = text)]
    Code,
    #[api(message_with = text)]
    Message,
    #[api(retryable_if = is_temporary)]
    InNoSet,
    #[api(public_as = InNoSet)]
    Masked,
}

fn status(_: &Upstream) -> u16 {
    503
}

fn text(_: &Upstream) -> &str {
    "text"
}

fn is_temporary(_: &Upstream) -> bool {
    true
}

fn main() {
    let _ = Another::from(One::Status).code();
}
