use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(transparent)]
struct OneMore(apifault_ui_tests::Widest);

fn main() {}
