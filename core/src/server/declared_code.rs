use apifault_runtime::ApiError;
use apifault_runtime::interop::catalog::Declared;

/// The code that a catalog has for `error`, and not what a `code` field replaces that with.
pub(super) fn declared_code(mut error: &dyn ApiError) -> &str {
    while let Some(inner) = error.__declared().inner() {
        error = inner;
    }
    match error.__declared() {
        Declared::ByHand => error.code(),
        declared => declared.code(),
    }
}
