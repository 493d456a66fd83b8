use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 400)]
enum Inner {
    #[api(code = "BSE0001")]
    Fits,
    #[api(code = "BSE001")]
    Short,
    Unnamed,
    #[api(public_as = Fits)]
    InternalNeedNotFit,
}

#[derive(Debug, ApiError)]
#[api(code_format = "BSE####", transparent)]
struct Pattern(Inner);

#[derive(Debug, ApiError)]
#[api(code_format = "SCREAMING_SNAKE_CASE", transparent)]
struct Screaming(apifault_ui_tests::AuthError);

fn main() {}
