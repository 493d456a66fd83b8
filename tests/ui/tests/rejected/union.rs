use apifault::ApiError;

#[derive(ApiError)]
union Error {
    code: u8,
}

impl std::fmt::Debug for Error {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Error")
    }
}

fn main() {}
