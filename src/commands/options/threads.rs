//! The option on threads, and the threads that a front end starts for it.

use clap::Args;
use rayon::ThreadPoolBuilder;

use super::values::Count;

#[derive(Args, Clone, Copy, Default, PartialEq)]
pub struct Threads {
    /// How many threads to use; all cores by default. The result does not depend on it
    #[arg(long, value_name = "N")]
    pub threads: Option<Count<1, 1024>>,
}

impl Threads {
    /// So many threads, or one for each core. Each calls `prepare` as it starts.
    pub fn pool(self, prepare: impl Fn() + Send + Sync + 'static) -> ThreadPoolBuilder {
        // To rayon, 0 means one for each core.
        let count = self.threads.map_or(0, |Count(count)| count);
        ThreadPoolBuilder::new().num_threads(count).start_handler(move |_| {
            widen_heap();
            prepare();
        })
    }
}

/// glibc grows a thread's heap by a system call for every few pages, and each stalls the other
/// threads. Asking for much at once, without touching it, does all that in one. The first request
/// only teaches it to serve that size from the heap.
fn widen_heap() {
    /// Just below 32 MB, which is the most that glibc will learn to serve so.
    const BYTES: usize = 30 << 20;
    for _ in 0..2 {
        drop(std::hint::black_box(Vec::<u8>::with_capacity(BYTES)));
    }
}
