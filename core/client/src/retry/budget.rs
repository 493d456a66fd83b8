use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The balance is kept in hundredths of a retry.
const RETRY_COST: u64 = 100;

/// An allowance of retries that calls share, so that an outage does not multiply the load.
///
/// It starts full. A retry takes one from it, and each new call puts a fraction back. Clones
/// share one balance. The default holds 100 retries and earns 20 for every 100 calls.
///
/// ```
/// # #[derive(Debug, apifault::ApiError)]
/// # #[api(status = 503, retry_after = "1ms")]
/// # struct Busy;
/// use apifault::client::{Budget, Idempotency, RetryPolicy, StopReason};
///
/// let policy = RetryPolicy::new().max_retries(5).budget(Budget::new(1, 0));
/// let error = policy.run_blocking(Idempotency::Idempotent, |_| Err::<(), _>(Busy)).unwrap_err();
/// assert_eq!((error.reason(), error.attempts()), (StopReason::BudgetSpent, 2));
/// ```
#[derive(Debug, Clone)]
pub struct Budget {
    balance: Arc<AtomicU64>,
    capacity: u64,
    earned_per_call: u64,
}

impl Budget {
    /// Holds up to `reserve` retries, and earns `percent` of a retry with each call.
    #[must_use]
    pub fn new(reserve: u32, percent: u32) -> Self {
        // Room for one retry at least, or what calls earn could never be spent.
        let capacity = u64::from(reserve.max(1)) * RETRY_COST;
        let balance = Arc::new(AtomicU64::new(u64::from(reserve) * RETRY_COST));
        Self { balance, capacity, earned_per_call: percent.into() }
    }

    pub(super) fn deposit(&self) {
        self.update(|balance| Some((balance + self.earned_per_call).min(self.capacity)));
    }

    pub(super) fn withdraw(&self) -> bool {
        self.update(|balance| balance.checked_sub(RETRY_COST))
    }

    fn update(&self, change: impl Fn(u64) -> Option<u64>) -> bool {
        self.balance.fetch_update(Ordering::Relaxed, Ordering::Relaxed, change).is_ok()
    }
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(100, 20)
    }
}
