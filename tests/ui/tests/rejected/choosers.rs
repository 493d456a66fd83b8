use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Error {
    #[api(status_with = choose)]
    Status(#[api(status)] u16),
    #[api(message = "text", message_with = choose)]
    Message,
    #[api(pending, status_with = choose)]
    Pending,
    #[api(public_as = Message, code_with = choose)]
    Internal,
    #[api(expose = "all")]
    All,
    #[api(expose = "some")]
    Some,
}

#[derive(Debug, ApiError)]
#[api(status = 400, status_with = Self::name)]
struct WrongAnswer;

impl WrongAnswer {
    fn name(&self) -> String {
        String::new()
    }
}

fn main() {}
