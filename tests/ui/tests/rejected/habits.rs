use apifault::ApiError;

const CODE: &str = "sold_out";

#[derive(Debug, ApiError)]
enum Error {
    #[api(status = 400, message = "{}", x)]
    Argument { x: u8 },
    #[api(message = "{} of {total}", .0.len(), total = self.1, status = 400)]
    Arguments(String, u8),
    #[api(status = 409, code = CODE)]
    Constant,
    Auth(apifault_ui_tests::AuthError),
}

#[derive(Debug, ApiError)]
enum Foreign {
    #[api(transparent)]
    Io(std::io::Error),
}

fn main() {}
