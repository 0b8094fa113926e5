//! The `--threads` option.

use clap::Args;
use rayon::ThreadPoolBuilder;

use super::{Front, Result};

#[derive(Args)]
pub struct Threads {
    /// How many threads to use; all cores by default. The result does not depend on it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl Threads {
    pub fn apply(&self, front: &dyn Front) -> Result<()> {
        Ok(front.start_threads(self.threads)?)
    }
}

/// So many threads, or one for each core. Each calls `prepare` as it starts.
pub fn pool(count: Option<u16>, prepare: impl Fn() + Send + Sync + 'static) -> ThreadPoolBuilder {
    ThreadPoolBuilder::new().num_threads(count.map_or(0, usize::from)).start_handler(move |_| {
        widen_heap();
        prepare();
    })
}

/// glibc grows a thread's heap by a system call for every few pages, and each stalls the other
/// threads. Asking for much at once, without touching it, does all that in one. The first request
/// only teaches it to serve that size from the heap.
fn widen_heap() {
    for _ in 0..2 {
        drop(std::hint::black_box(Vec::<u8>::with_capacity(30 << 20)));
    }
}
