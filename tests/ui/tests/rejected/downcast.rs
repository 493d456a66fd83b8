use apifault::ApiError;

#[derive(Debug, ApiError)]
#[api(status = 500)]
struct NoList(#[api(downcast)] Box<dyn std::error::Error>);

#[derive(Debug, ApiError)]
#[api(status = 500)]
struct NotCoded(#[api(downcast(std::io::Error))] Box<dyn std::error::Error>);

#[derive(Debug, ApiError)]
#[api(status = 500)]
struct NoHolder(#[api(downcast(Self))] u8);

impl std::fmt::Display for NoHolder {
    fn fmt(&self, _: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        Ok(())
    }
}

impl std::error::Error for NoHolder {}

fn main() {}
