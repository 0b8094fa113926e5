//! How far some work has got, for another thread to show.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// A count of what is done, which its clones share.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress(Arc<Mutex<Stage>>);

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Stage {
    /// What is counted, in the plural. It is empty while nothing is.
    pub things: &'static str,
    pub done: u64,
    pub total: u64,
}

impl Progress {
    /// Begins another stage of the work.
    pub fn begin(&self, things: &'static str, total: u64) {
        *self.stage() = Stage { things, done: 0, total };
    }

    pub fn count_one(&self) {
        self.stage().done += 1;
    }

    pub fn stage(&self) -> MutexGuard<'_, Stage> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
