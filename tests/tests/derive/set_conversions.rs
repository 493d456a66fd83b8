//! What converts to a set converts to each set that takes it in, also where a set holds another crate's.

use std::num::ParseIntError;

use apifault::catalog::Entry;
use apifault::{ApiError, Catalog, Located};
use apifault_runtime_only::errors::{self as store, StoreError};

fn codes(catalog: Catalog) -> Vec<&'static str> {
    catalog.iter().map(Entry::code).collect()
}

struct Lower;

#[apifault::sets(
    QueryError(Internal): From<ParseIntError> + From<Lower>,
    Left(..QueryError),
    Right(..QueryError, Full),
    Diamond(..Left, ..Right),
    Strict(..QueryError, Invalid): From<ParseIntError>,
    AboveStrict(..Strict),
    ByItsVariant(..QueryError, Parsed),
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[error("failed")]
#[api(status = 400)]
enum Flat {
    Internal,
    Invalid,
    #[allow(dead_code, reason = "it only makes two sets differ")]
    Full,
    Parsed(#[from] ParseIntError),
}

impl From<ParseIntError> for QueryError {
    fn from(_: ParseIntError) -> Self {
        Self::Internal
    }
}

impl From<Lower> for QueryError {
    fn from(_: Lower) -> Self {
        Self::Internal
    }
}

impl From<ParseIntError> for Strict {
    fn from(_: ParseIntError) -> Self {
        Self::Invalid
    }
}

fn parse<E: From<ParseIntError>>() -> Result<u8, E> {
    Ok("x".parse()?)
}

#[test]
fn a_conversion_reaches_each_wider_set_that_has_none_of_its_own() {
    assert_eq!(parse::<Diamond>().unwrap_err().code(), "internal");
    assert_eq!(parse::<AboveStrict>().unwrap_err().code(), "invalid");
    assert_eq!(parse::<ByItsVariant>().unwrap_err().code(), "parsed");
    assert_eq!(AboveStrict::from(Lower).code(), "internal");

    let located = || -> Result<u8, Located<Diamond>> { Ok("x".parse()?) };
    assert_eq!(located().unwrap_err().location().line(), line!() - 1);
}

// The store has only the runtime, and no thiserror, so apifault writes each `From`.
#[apifault::sets(
    ShowError(Closed, Store(store::FindError)),
    AboveShow(..ShowError),
    TakeError(..ShowError, Store(store::TakeError)),
    AnyStore(..TakeError, Store),
)]
#[derive(Debug, ApiError)]
#[api(envelope = apifault::envelope::Problem)]
enum Shop {
    #[api(status = 503)]
    Closed,
    #[api(transparent)]
    Store(StoreError),
}

fn no_item() -> store::FindError {
    store::FindError::NoItem { id: 7, near: Vec::new() }
}

fn broken() -> StoreError {
    StoreError::Broken(std::io::Error::other("disk"))
}

#[test]
fn a_set_has_only_the_codes_of_the_set_that_it_holds() {
    assert_eq!(codes(AboveShow::catalog()), ["closed", "no_item"]);
    assert_eq!(codes(TakeError::catalog()), ["closed", "no_item", "broken"]);
    assert_eq!(codes(AnyStore::catalog()), codes(Shop::catalog()));
    assert_eq!(
        ShowError::catalog().get("no_item").unwrap().example(),
        Shop::catalog().get("no_item").unwrap().example()
    );
}

#[test]
fn a_held_set_converts_to_the_enum_and_back_and_widens() {
    let expected = Shop::Store(no_item().into()).to_response().into_body();
    let all: [&dyn ApiError; 6] = [
        &ShowError::from(no_item()),
        &AboveShow::from(no_item()),
        &TakeError::from(no_item()),
        &AnyStore::from(no_item()),
        &AnyStore::from(ShowError::Store(no_item())),
        &Shop::from(TakeError::from(ShowError::Store(no_item()))),
    ];
    assert!(all.iter().all(|error| error.to_response().body() == &expected));

    assert!(matches!(ShowError::try_from(Shop::Store(no_item().into())), Ok(ShowError::Store(_))));
    assert!(matches!(
        ShowError::try_from(Shop::Store(broken())),
        Err(Shop::Store(StoreError::Broken(_)))
    ));
    assert!(matches!(TakeError::try_from(Shop::Store(broken())), Ok(TakeError::Store(_))));
    assert_eq!(TakeError::from(ShowError::Closed).code(), "closed");
}

#[test]
fn with_thiserror_a_held_set_has_its_from_and_its_other_fields() {
    #[apifault::sets(One(A), Both(..One, B))]
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error("inner")]
    #[api(status = 409)]
    enum Inner {
        A,
        B,
    }

    #[apifault::sets(Narrow(Plain(One), Traced(One)), Wide(..Narrow, Plain(Both)))]
    #[derive(Debug, thiserror::Error, ApiError)]
    enum Outer {
        #[error(transparent)]
        #[api(transparent)]
        Plain(#[from] Inner),
        #[error("traced")]
        Traced {
            #[api(detail)]
            trace: u8,
            #[api(transparent)]
            source: Inner,
        },
    }

    assert!(matches!(Wide::from(One::A), Wide::Plain(Both::A)));
    assert_eq!(Wide::from(Both::B).to_string(), "inner");
    let traced = Outer::from(Wide::from(Narrow::Traced { trace: 7, source: One::A }));
    assert!(matches!(traced, Outer::Traced { trace: 7, source: Inner::A }));
}

#[test]
fn downcast_finds_a_set_that_is_a_context() {
    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    struct Any(#[api(downcast(Flat))] anyhow::Error);

    let cases = [
        anyhow::anyhow!("low").context(Strict::Invalid),
        anyhow::anyhow!("low").context(Strict::Invalid).context("high"),
        anyhow::Error::new(Flat::Internal).context(Strict::Invalid),
        anyhow::Error::new(QueryError::Internal).context(Strict::Invalid),
        anyhow::Error::new(Strict::Internal).context(Strict::Invalid),
        anyhow::Error::new(Strict::Internal).context(Flat::Invalid),
    ];
    assert_eq!(cases.map(|error| Any(error).code().to_owned()), ["invalid"; 6]);
}

#[test]
fn a_set_that_is_listed_beside_its_enum_does_not_hide_a_context() {
    #[derive(Debug, thiserror::Error, ApiError)]
    #[error("signed out")]
    #[api(status = 401)]
    struct SignedOut;

    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    struct Any(#[api(downcast(Strict, Flat, SignedOut))] anyhow::Error);

    assert_eq!(Any(anyhow::Error::new(Strict::Invalid).context(SignedOut)).code(), "signed_out");
    assert_eq!(Any(anyhow::Error::new(Strict::Invalid).context("text")).code(), "invalid");
}

#[test]
fn of_two_variants_that_hold_one_set_neither_is_picked() {
    #[apifault::sets(
        Undecided(Primary(store::FindError), Replica(store::FindError)),
        Reads(Replica(store::FindError)),
        Decided(Primary(store::FindError), ..Reads),
    )]
    #[derive(Debug, ApiError)]
    enum Stores {
        #[api(transparent)]
        Primary(StoreError),
        #[api(transparent)]
        Replica(StoreError),
    }

    // This would conflict with a generated one.
    impl From<store::FindError> for Undecided {
        fn from(error: store::FindError) -> Self {
            Self::Replica(error)
        }
    }

    assert!(matches!(Undecided::from(no_item()), Undecided::Replica(_)));
    assert!(matches!(Decided::from(no_item()), Decided::Replica(_)));
}

#[test]
fn a_conversion_from_a_set_leaves_that_sets_own_widening() {
    #[apifault::sets(Vague(Failed): From<Exact>, Exact(Late), Both(..Vague, ..Exact))]
    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    enum Whole {
        Failed,
        Late,
    }

    impl From<Exact> for Vague {
        fn from(_: Exact) -> Self {
            Self::Failed
        }
    }

    assert_eq!(
        [Vague::from(Exact::Late).code(), Both::from(Exact::Late).code()],
        ["failed", "late"]
    );
}

mod with_snafu {
    #[apifault::sets(
        Vague(Internal): From<super::ParseIntError> + From<std::fmt::Error>,
        Exact(..Vague, Parse, Format),
        Wider(..Exact),
    )]
    #[derive(Debug, snafu::Snafu, apifault::ApiError)]
    #[api(status = 500)]
    pub enum Whole {
        Internal,
        #[snafu(context(false))]
        Parse {
            #[snafu(implicit)]
            location: snafu::Location,
            source: super::ParseIntError,
        },
        #[snafu(context(false))]
        Format {
            #[snafu(source(from(std::fmt::Error, Box::new)))]
            cause: Box<std::fmt::Error>,
        },
    }

    impl From<super::ParseIntError> for Vague {
        fn from(_: super::ParseIntError) -> Self {
            Self::Internal
        }
    }

    impl From<std::fmt::Error> for Vague {
        fn from(_: std::fmt::Error) -> Self {
            Self::Internal
        }
    }
}

#[test]
fn a_variant_that_snafu_converts_to_is_a_sets_own_way() {
    assert_eq!(parse::<with_snafu::Vague>().unwrap_err().code(), "internal");
    assert_eq!(parse::<with_snafu::Wider>().unwrap_err().code(), "parse");
    assert_eq!(with_snafu::Wider::from(std::fmt::Error).code(), "format");
}
