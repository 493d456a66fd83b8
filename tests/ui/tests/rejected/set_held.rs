use apifault::ApiError;

mod domain {
    #[apifault::sets(FindError(Missing), BookError(Full))]
    #[derive(Debug, apifault::ApiError)]
    #[api(status = 409)]
    pub enum Error {
        Missing,
        Full,
    }
}

#[derive(Debug, ApiError)]
#[api(status = 400)]
struct Stranger;

#[apifault::sets(
    Show(Domain(domain::FindError)),
    Book(Domain(domain::BookError)),
    Disagree(..Show, ..Book),
    Dotted(Closed, ..domain::FindError),
    NotTransparent(Closed(domain::FindError)),
)]
#[derive(Debug, ApiError)]
enum Written {
    #[api(status = 503)]
    Closed,
    #[api(transparent)]
    Domain(domain::Error),
}

#[apifault::sets(NoSet(Domain(Stranger)))]
#[derive(Debug, ApiError)]
enum OfAnother {
    #[api(transparent)]
    Domain(domain::Error),
}

#[apifault::sets(Narrow(Domain(domain::FindError)), NotWider(..Narrow, Domain(domain::BookError)))]
#[derive(Debug, ApiError)]
enum Replaced {
    #[api(transparent)]
    Domain(domain::Error),
}

fn main() {}
