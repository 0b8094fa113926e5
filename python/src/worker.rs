//! Work on other threads, while Python's own has let go of the GIL and listens for Ctrl-C.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, channel};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;
use rayon::ThreadPool;
use tstar::commands::Interrupt;
use tstar::commands::options::Threads;

pyo3::import_exception!(tstar, InternalError);

/// How often Python is let handle its signals.
const TICK: Duration = Duration::from_millis(50);
/// What a program's main thread usually has.
const STACK_BYTES: usize = 8 << 20;

/// The workers of the last call, since starting threads can take longer than solving a model.
static IDLE: Mutex<Option<Workers>> = Mutex::new(None);

/// Threads that serve one call at a time, so that stopping them stops no other.
struct Workers {
    pool: ThreadPool,
    interrupt: Interrupt,
    size: Threads,
    process: u32,
}

/// Does the work on so many threads, or on all cores. A panic in it becomes an `InternalError`.
pub fn perform<T: Send + 'static>(
    py: Python<'_>,
    threads: Threads,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let workers = Workers::start(threads)?;
    let (done, waiting) = channel();
    workers.pool.spawn(move || drop(done.send(catch_unwind(AssertUnwindSafe(work)))));
    let outcome = wait(py, waiting).inspect_err(|_| workers.interrupt.raise())?;
    swap_idle(Some(workers));
    outcome.map_err(|panic| InternalError::new_err(apology(panic.as_ref())))
}

/// For the test that no panic reaches Python.
#[pyfunction]
pub fn fail_as_a_bug_would(py: Python<'_>) -> PyResult<()> {
    perform(py, Threads::default(), || panic!("this was asked for"))
}

fn wait<T: Send>(py: Python<'_>, mut waiting: Receiver<T>) -> PyResult<T> {
    loop {
        let outcome;
        (outcome, waiting) = py.detach(move || (waiting.recv_timeout(TICK), waiting));
        match outcome {
            Ok(outcome) => return Ok(outcome),
            Err(_) => py.check_signals()?,
        }
    }
}

fn apology(panic: &(dyn Any + Send)) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no cause was given");
    format!("tstar has a bug, and gave no answer: {cause}")
}

/// Takes the idle workers, and leaves others in their place.
fn swap_idle(workers: Option<Workers>) -> Option<Workers> {
    let idle =
        std::mem::replace(&mut *IDLE.lock().unwrap_or_else(PoisonError::into_inner), workers)?;
    if idle.process != std::process::id() {
        // A forked process has none of its parent's threads, so they cannot be used or dismissed.
        std::mem::forget(idle);
        return None;
    }
    Some(idle)
}

impl Workers {
    fn start(size: Threads) -> PyResult<Self> {
        if let Some(workers) = swap_idle(None).filter(|workers| workers.size == size) {
            return Ok(workers);
        }
        let interrupt = Interrupt::default();
        let obeyed = interrupt.clone();
        let pool = size.pool(move || obeyed.obey()).stack_size(STACK_BYTES).build();
        let pool = pool.map_err(std::io::Error::other)?;
        Ok(Self { pool, interrupt, size, process: std::process::id() })
    }
}
