use std::error::Error;
use std::fmt;
use std::ops::ControlFlow;

use apifault_runtime::ProviderError;
use apifault_runtime::interop::retry::Retryable;
use apifault_runtime::interop::text::{OneLine, lossy_text};

use super::excerpt::origins_only;

/// Tries named providers in order. It goes on after a failure that is retryable, or is
/// [the provider's own](Retryable::may_fail_over), and stops at any other.
///
/// Each failure is logged, with only the origin of any URL, and listed in the error with only its public parts.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 502, retryable)]
/// # struct Down;
/// # #[tokio::main]
/// # async fn main() {
/// let call = async |is_up: bool| if is_up { Ok("done") } else { Err(Down) };
/// let answer = apifault::client::failover([("north", false), ("south", true)], call).await;
/// assert_eq!(answer.unwrap(), "done");
/// # }
/// ```
///
/// # Errors
///
/// If a failure is not retryable, or no provider is left.
pub fn failover<P, T, E: Retryable, F: Future<Output = Result<T, E>>>(
    providers: impl IntoIterator<Item = (impl AsRef<str>, P)>,
    mut call: impl FnMut(P) -> F,
) -> impl Future<Output = Result<T, FailoverError<E>>> {
    // rustc cannot show that a future is `Send` if it holds an iterator with a borrowing closure.
    let providers: Vec<_> = providers.into_iter().collect();
    async move {
        let mut failed = FailoverError { failures: Vec::new(), refusal: None };
        for (name, provider) in providers {
            let result = call(provider).await;
            if let ControlFlow::Break(outcome) = failed.record(name.as_ref(), result) {
                return outcome.ok_or(failed);
            }
        }
        Err(failed)
    }
}

/// [`failover`] for blocking calls.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 502, retryable)]
/// # struct Down;
/// let call = |is_up: bool| if is_up { Ok("done") } else { Err(Down) };
/// let answer = apifault::client::failover_blocking([("north", false), ("south", true)], call);
/// assert_eq!(answer.unwrap(), "done");
/// ```
///
/// # Errors
///
/// If a failure is not retryable, or no provider is left.
pub fn failover_blocking<P, T, E: Retryable>(
    providers: impl IntoIterator<Item = (impl AsRef<str>, P)>,
    mut call: impl FnMut(P) -> Result<T, E>,
) -> Result<T, FailoverError<E>> {
    let mut failed = FailoverError { failures: Vec::new(), refusal: None };
    let outcome =
        providers.into_iter().try_for_each(|(name, p)| failed.record(name.as_ref(), call(p)));
    outcome.break_value().flatten().ok_or(failed)
}

/// A failover in which no provider succeeded.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 502, retryable)]
/// # struct Down;
/// let error = apifault::client::failover_blocking([("north", ())], |()| Err::<(), _>(Down)).unwrap_err();
/// assert_eq!(error.provider_errors()[0].code(), "down");
/// assert!(error.refusal().is_none()); // every failure was retryable
/// ```
#[derive(Debug, Clone)]
pub struct FailoverError<E> {
    failures: Vec<ProviderError>,
    refusal: Option<E>,
}

impl<E> FailoverError<E> {
    /// The failure of each provider that was tried, in order.
    #[must_use]
    pub fn provider_errors(&self) -> &[ProviderError] {
        &self.failures
    }

    /// The failure that was not retryable and so ended the failover. `None` if providers ran out.
    #[must_use]
    pub fn refusal(&self) -> Option<&E> {
        self.refusal.as_ref()
    }

    /// [`provider_errors`](Self::provider_errors) and [`refusal`](Self::refusal), by value.
    #[must_use]
    pub fn into_parts(self) -> (Vec<ProviderError>, Option<E>) {
        (self.failures, self.refusal)
    }
}

impl<E: Retryable> FailoverError<E> {
    /// Breaks with the value, or with `None` at a refusal.
    fn record<T>(&mut self, provider: &str, result: Result<T, E>) -> ControlFlow<Option<T>> {
        let error = match result {
            Ok(value) => return ControlFlow::Break(Some(value)),
            Err(error) => error,
        };
        tracing::warn!(
            target: "apifault::failover",
            provider,
            code = error.error_code(),
            error = %OneLine(origins_only(&lossy_text(format_args!("{error:?}")))),
            "provider failed",
        );
        self.failures.push(error.to_provider_error(provider));
        if error.may_fail_over() {
            return ControlFlow::Continue(());
        }
        self.refusal = Some(error);
        ControlFlow::Break(None)
    }
}

impl<E> fmt::Display for FailoverError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.failures.last(), &self.refusal) {
            (Some(last), Some(_)) => {
                write!(f, "the provider {:?} refused the request", last.provider())
            }
            _ => write!(f, "no provider succeeded; {} tried", self.failures.len()),
        }
    }
}

impl<E: Error + 'static> Error for FailoverError<E> {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        self.refusal.as_ref().map(|refusal| refusal as _)
    }
}
