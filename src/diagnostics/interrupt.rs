//! Stopping long work from outside, as Ctrl-C does in Python.
//!
//! The work is unwound, so no function has to return early, and none can mistake the stop for an
//! answer. Only a thread that was told to [`obey`](Interrupt::obey) is ever stopped.

use std::cell::OnceCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

thread_local! {
    static OBEYED: OnceCell<Interrupt> = const { OnceCell::new() };
}

/// A switch that some threads share.
#[derive(Clone, Default)]
pub struct Interrupt(Arc<AtomicBool>);

/// What a stopped thread unwinds with.
struct Interrupted;

impl Interrupt {
    /// Puts this thread under the switch, for good.
    pub fn obey(&self) {
        OBEYED.with(|obeyed| drop(obeyed.set(self.clone())));
    }

    /// Stops each thread that obeys it, at its next [`poll`].
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }
}

/// A place at which work may stop. Every loop that can run for long passes one.
#[inline]
pub(crate) fn poll() {
    if OBEYED.with(|obeyed| obeyed.get().is_some_and(|switch| switch.0.load(Relaxed))) {
        std::panic::resume_unwind(Box::new(Interrupted));
    }
}
