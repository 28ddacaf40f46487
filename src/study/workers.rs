//! Work that is shared among threads.

use super::Refusal;
use std::sync::{Mutex, PoisonError};
use std::thread::{Builder, scope};

type Outcome = Result<(), Refusal>;

/// Does `own` on this thread, and `work` for each of `shares` on another. The system may refuse a thread at any
/// time, and its share then waits for one of the rest.
pub fn side_by_side<T: Send>(
    own: impl FnOnce() -> Outcome,
    shares: Vec<T>,
    work: impl Fn(T) -> Outcome + Sync,
) -> Outcome {
    let count = shares.len();
    let waiting = Mutex::new(shares);
    let next = || waiting.lock().unwrap_or_else(PoisonError::into_inner).pop();
    let drain = || core::iter::from_fn(next).try_for_each(&work);
    scope(|scope| {
        let helpers =
            Vec::from_iter((0..count).map_while(|_| Builder::new().spawn_scoped(scope, drain).ok()));
        own().and_then(|()| drain())?;
        helpers
            .into_iter()
            .try_for_each(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    })
}

/// Those that this process may use now.
pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}
