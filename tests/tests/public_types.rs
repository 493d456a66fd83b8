//! What users rely on without its being in any signature.

use std::error::Error;
use std::fmt::Debug;

use apifault::catalog::{Conflict, Entry};
use apifault::client::{
    Attempts, Budget, Decoder, FailoverError, RemoteError, RetryError, RetryPolicy,
};
use apifault::layer::{ErrorLayer, Failure, RequestId};
use apifault::lock::LockError;
use apifault::reference::Reference;
use apifault::reqwest::{CallError, RetryMiddleware};
use apifault::validation::Violations;
use apifault::{Catalog, Embedded, Pointer, ProviderError, RateLimit, Retry};

const fn is_shareable<T: Clone + Debug + Send + Sync + 'static>() {}
const fn is_error<T: Error + Send + Sync + 'static>() {}

const _: () = {
    is_shareable::<(Catalog, Entry, Embedded, Pointer, ProviderError, RateLimit, Retry, Reference)>(
    );
    is_shareable::<(ErrorLayer, Failure, RequestId, Violations)>();
    is_shareable::<(Attempts, Budget, Decoder, RemoteError, RetryMiddleware, RetryPolicy)>();
    is_error::<Conflict>();
    is_error::<LockError>();
    is_error::<FailoverError<RetryError<CallError>>>();
};

/// Above 128 bytes, clippy's `result_large_err` would fire in users' code.
#[test]
fn errors_are_small() {
    for size in [
        size_of::<RetryError<CallError>>(),
        size_of::<FailoverError<RetryError<CallError>>>(),
        size_of::<LockError>(),
    ] {
        assert!(size < 128, "{size}");
    }
}
