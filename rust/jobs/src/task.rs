//! The handle through which one job's result arrives.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex, PoisonError};

/// The job panicked. The worker lives on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a background job failed: {0}")]
pub struct JobFailed(String);

type Slot<T> = Mutex<Option<Result<T, JobFailed>>>;

/// A result to come. Dropping it cancels a job that has not started.
#[must_use = "dropping a task cancels its job"]
pub struct Task<T>(Arc<Slot<T>>);

impl<T: Send + 'static> Task<T> {
    /// The task, and the closure that fulfils it on whichever thread calls it.
    pub fn new(work: impl FnOnce() -> T + Send + 'static) -> (Self, impl FnOnce() + Send) {
        let slot: Arc<Slot<T>> = Arc::new(Mutex::new(None));
        let weak = Arc::downgrade(&slot);
        let run = move || {
            let Some(slot) = weak.upgrade() else { return };
            let result = catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                JobFailed(text.or(panic.downcast_ref().copied()).unwrap_or("no message").into())
            });
            *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        };
        (Self(slot), run)
    }

    /// The result, once, if the job has finished. Never waits for it.
    pub fn try_take(&mut self) -> Option<Result<T, JobFailed>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}
