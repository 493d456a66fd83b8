//! A set's value is, to a caller and to the log, the enum's.

use std::error::Error as _;
use std::fmt::{self, Display};
use std::io;
use std::time::{Duration, UNIX_EPOCH};

use apifault::catalog::HasCodes;
use apifault::client::RemoteError;
use apifault::envelope::Problem;
use apifault::{ApiError, Located, Pointer, ProviderError, RateLimit, Reply, Widen};
use apifault_tests::logs;
use snafu::{ResultExt, Snafu};

#[derive(Debug, Clone, PartialEq, thiserror::Error, ApiError)]
#[error("signed out")]
#[api(status = 401, header("www-authenticate", "Bearer"))]
struct SignedOut;

#[apifault::sets(
    FindError(NoSuchItem, Db),
    OrderError(..FindError, SoldOut, Auth, Exposed),
    RefundError(..OrderError, ..FindError, Db, Gone),
    Masked(Db),
    Shared(Gone),
    WithRoles(Limited, Invalid, Upstream, Chosen, Queued, Wrapped, Other, Raised, Again),
)]
#[derive(Debug, thiserror::Error, ApiError)]
#[api(codes = Code, decoded = Refusal, docs_url = "/errors#{code}", domain = "shop.example.com")]
enum ShopError {
    #[error("item {id} is missing")]
    #[api(
        status = 404,
        message = "No item has the id {id}.",
        help = "List the items.",
        log = "warn"
    )]
    NoSuchItem {
        #[api(detail)]
        id: u64,
    },
    #[error("try later")]
    #[api(code = "BSE1", type = "busy", status = 503, retry_after = "2s", group = "Load")]
    Busy,
    #[error(transparent)]
    #[api(transparent)]
    Auth(#[from] SignedOut),
    #[error("the query failed")]
    #[api(public_as = Busy)]
    Db(#[from] io::Error),
    #[error("sold out")]
    #[api(status = 409, envelope = Problem, grpc = FAILED_PRECONDITION)]
    SoldOut,
    #[error("{0} is too many")]
    #[api(status = 400, expose)]
    Exposed(u8),
    #[error("gone")]
    #[api(same_as = NoSuchItem, message = "It is gone.")]
    Gone,
    #[error("limited")]
    #[api(status = 429)]
    Limited(
        #[api(retry_after)] Duration,
        #[api(rate_limit)] RateLimit,
        #[api(header = "x-plan")] u8,
    ),
    #[error("invalid")]
    #[api(status = 422)]
    Invalid(#[api(param)] Pointer, #[api(details)] Vec<u8>),
    #[error("upstream")]
    #[api(status = 502)]
    Upstream(#[api(provider_errors)] Vec<ProviderError>, #[api(retryable)] bool),
    #[error("chosen")]
    #[api(status = 400)]
    Chosen(#[api(status)] u16, #[api(code)] String, #[api(type)] String),
    #[error("queued")]
    #[api(pending)]
    Queued,
    #[error("wrapped")]
    Wrapped(#[api(transparent)] SignedOut, #[api(detail = "realm")] u8),
    #[error(transparent)]
    #[api(status = 500)]
    Other(#[api(downcast(SignedOut, Self))] anyhow::Error),
    #[error("raised")]
    #[api(status = 500)]
    Raised(#[api(location)] String),
    #[error("again")]
    #[api(transparent)]
    Again(#[source] Box<Self>),
}

fn samples() -> Vec<ShopError> {
    vec![
        ShopError::NoSuchItem { id: 7 },
        ShopError::Busy,
        ShopError::Auth(SignedOut),
        ShopError::Db(io::Error::other("the disk is full")),
        ShopError::SoldOut,
        ShopError::Exposed(9),
        ShopError::Gone,
        ShopError::Limited(Duration::from_secs(3), RateLimit::new(9, 0, UNIX_EPOCH), 2),
        ShopError::Invalid(Pointer::root().join("count"), vec![1]),
        ShopError::Upstream(vec![ProviderError::new("bank", "closed", "It is closed.")], true),
        ShopError::Chosen(418, "teapot".into(), "kitchen".into()),
        ShopError::Queued,
        ShopError::Wrapped(SignedOut, 3),
        ShopError::Other(anyhow::Error::new(SignedOut).context("checking the card")),
        ShopError::Other(ShopError::SoldOut.into()),
        ShopError::Other(anyhow::anyhow!("unknown")),
        ShopError::Raised("shop.rs:1".into()),
        ShopError::Again(Box::new(ShopError::Busy)),
    ]
}

/// The response and the log event, without what differs between two equal errors.
fn outcome(error: &dyn ApiError, id: &str) -> (String, logs::Fields) {
    logs::start();
    let response = Reply::new(error).request_id(id).to_response();
    let mut event = logs::only("request_id", id);
    event.retain(|field, _| !matches!(*field, "request_id" | "backtrace"));
    let grpc_code = Reply::new(error).quiet().to_grpc_status().code();
    (format!("{response:?} {grpc_code:?}").replace(id, ""), event)
}

/// Compares each sample that the set has with the enum's, and counts them.
fn compared<Set>() -> usize
where
    Set: ApiError + std::error::Error + TryFrom<ShopError, Error = ShopError> + Into<ShopError>,
{
    let mut count = 0;
    for (number, (whole, copy)) in samples().into_iter().zip(samples()).enumerate() {
        let id = format!("{}-{number}", std::any::type_name::<Set>());
        match Set::try_from(copy) {
            Ok(set) => {
                assert_eq!(outcome(&set, &format!("{id}-a")), outcome(&whole, &format!("{id}-b")));
                assert_eq!(set.to_string(), whole.to_string());
                assert_eq!(
                    set.source().map(ToString::to_string),
                    whole.source().map(ToString::to_string)
                );
                assert_eq!((set.message(), set.retry()), (whole.message(), whole.retry()));
                assert_eq!(set.into().to_string(), whole.to_string());
                count += 1;
            }
            Err(given_back) => assert_eq!(given_back.to_string(), whole.to_string()),
        }
    }
    count
}

#[test]
fn each_key_and_role_has_the_same_effect_in_a_set() {
    let counts = [compared::<FindError>(), compared::<RefundError>(), compared::<WithRoles>()];
    assert_eq!(counts, [2, 6, 11]);
}

fn codes<E: ApiError>() -> Vec<&'static str> {
    E::catalog().iter().map(|entry| entry.code()).collect()
}

#[test]
fn a_catalog_has_the_codes_that_the_set_can_send() {
    assert_eq!(codes::<FindError>(), ["no_such_item", "BSE1"]);
    assert_eq!(
        codes::<OrderError>(),
        ["no_such_item", "BSE1", "sold_out", "exposed", "signed_out"]
    );
    assert_eq!(codes::<Masked>(), ["BSE1"]);
    assert_eq!(codes::<Shared>(), ["no_such_item"]);
    // `Self` in a field is the enum, which can hold any of its variants.
    assert_eq!(WithRoles::catalog().len(), ShopError::catalog().len());
}

#[test]
fn a_set_and_its_enum_are_no_duplicates() {
    #[derive(Debug, ApiError)]
    enum Outer {
        #[api(transparent)]
        Find(FindError),
        #[api(transparent)]
        Order(OrderError),
        #[api(transparent)]
        Whole(ShopError),
    }

    let lock_of = |catalog: apifault::Catalog| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("errors.lock");
        apifault::lock::check(&catalog, &path, apifault::lock::Mode::Update).unwrap();
        std::fs::read_to_string(path).unwrap()
    };
    let merged = FindError::catalog().merge(ShopError::catalog()).unwrap();
    assert_eq!(lock_of(merged), lock_of(ShopError::catalog()));
    assert_eq!(Outer::catalog().len(), ShopError::catalog().len());
    let errors = [
        Outer::Find(FindError::NoSuchItem { id: 1 }),
        Outer::Order(OrderError::SoldOut),
        Outer::Whole(ShopError::Busy),
    ];
    assert_eq!(errors.each_ref().map(ApiError::code), ["no_such_item", "sold_out", "BSE1"]);
}

#[test]
fn a_catalog_leaves_out_a_variant_that_only_shares_the_code() {
    #[apifault::sets(Items(NoItem))]
    #[derive(Debug, ApiError)]
    #[expect(dead_code, reason = "only the catalogs are used")]
    enum Whole {
        #[api(status = 404)]
        NoItem,
        #[api(same_as = NoItem, header("x-user", "1"))]
        NoUser,
    }

    let page = |catalog| apifault::reference::Reference::new("Errors", catalog).to_json();
    assert!(
        page(Whole::catalog()).contains("x-user") && !page(Items::catalog()).contains("x-user")
    );
}

#[test]
fn downcast_finds_a_set_where_it_looks_for_the_enum() {
    #[derive(Debug, ApiError)]
    #[api(status = 500)]
    struct Any(#[api(downcast(ShopError))] anyhow::Error);

    let error = || anyhow::Error::new(FindError::NoSuchItem { id: 7 }).context("looking");
    assert_eq!([Any(error()).code(), ShopError::Other(error()).code()], ["no_such_item"; 2]);
}

#[test]
fn the_question_mark_widens() {
    fn find() -> Result<(), FindError> {
        Err(io::Error::other("the disk is full"))?
    }
    fn order() -> Result<(), OrderError> {
        Ok(find()?)
    }
    fn refund() -> Result<(), RefundError> {
        Ok(order()?)
    }
    fn unconverted() -> Result<(), ShopError> {
        Ok(refund()?)
    }

    assert!(matches!(unconverted(), Err(ShopError::Db(_))));
    let status = match find().unwrap_err() {
        FindError::NoSuchItem { .. } => 404,
        FindError::Db(_) => 503,
    };
    assert_eq!(status, 503);
}

#[test]
fn widening_keeps_the_first_place() {
    const LINE_OF_THE_ERROR: u32 = line!() + 2;
    fn find() -> Result<(), Located<FindError>> {
        Err(FindError::NoSuchItem { id: 7 })?
    }
    fn order() -> Result<(), Located<OrderError>> {
        find().widen()?;
        Ok(())
    }
    fn unconverted() -> Result<(), Located<ShopError>> {
        order().widen()
    }

    let (_, event) = outcome(&unconverted().unwrap_err(), "widened");
    assert!(event["location"].starts_with(&format!("{}:{LINE_OF_THE_ERROR}:", file!())));
}

#[test]
fn a_set_has_the_codes_and_the_decoded_enum_of_its_enum() {
    #[derive(Debug, ApiError)]
    #[api(decoded = OuterRefusal)]
    enum Outer {
        #[api(transparent)]
        Find(FindError),
    }

    let error = FindError::NoSuchItem { id: 7 };
    assert_eq!(error.as_code(), Some(Code::NoSuchItem));
    let remote = RemoteError::from_response(&Outer::Find(error).to_response()).unwrap();
    let decoded = remote.decoded();
    assert!(
        matches!(decoded, Some(OuterRefusal::Find(Refusal::NoSuchItem { id: Some(7) }))),
        "{decoded:?}"
    );
}

#[test]
fn snafu_has_a_module_of_selectors_for_each_set() {
    assert_eq!("x".parse::<u8>().context(store::ParseSnafu).unwrap_err().to_string(), "no number");
    let error: ReadError = "x".parse::<u8>().context(read_error::ParseSnafu).unwrap_err();
    assert!(error.source().is_some());
    let (response, event) = outcome(&error, "snafu-set");
    assert!(response.contains(r#"{\"problem\":\"parse\"}"#), "{response}");
    assert!(event["location"].starts_with(file!()));
    assert_eq!((response, event), outcome(&StoreError::from(error), "snafu-enum"));
}

#[apifault::sets(ReadError(Parse))]
#[derive(Debug, Snafu, ApiError)]
#[snafu(module(store))]
#[api(body(problem = code), status = 500)]
enum StoreError {
    #[snafu(display("no number"))]
    Parse {
        source: std::num::ParseIntError,
        #[snafu(implicit)]
        #[api(location)]
        location: snafu::Location,
    },
    Full,
}

#[test]
fn a_hand_written_display_is_written_for_the_set_too() {
    #[apifault::sets(Small(Slow))]
    #[derive(Debug, Clone, PartialEq, ApiError)]
    #[api(status = 400, expose)]
    enum Whole {
        Slow,
    }

    impl Display for Whole {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("Too slow.")
        }
    }

    impl Display for Small {
        fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            Whole::from(self.clone()).fmt(f)
        }
    }

    assert_eq!(Small::Slow.message(), "Too slow.");
    assert_eq!(Small::try_from(Whole::Slow), Ok(Small::Slow));
}
