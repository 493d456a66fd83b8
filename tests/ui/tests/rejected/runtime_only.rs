#[derive(Debug, apifault_runtime::ApiError)]
#[api(axum, status = 404)]
struct NamesAFramework;

#[derive(Debug, apifault_runtime::ApiError)]
#[api(code = "busy", status = 503)]
struct InALibrary;

#[derive(Debug, apifault::ApiError)]
enum InTheService {
    #[api(status = 429)]
    Busy,
    #[api(transparent)]
    Library(InALibrary),
}

fn main() {}
