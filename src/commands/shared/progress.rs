//! Signs of life during long work, on a terminal only.

use std::io::IsTerminal;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows nothing.
const TICK: Duration = Duration::from_millis(300);

/// Runs `work`, with a spinner and the time taken.
pub fn spinning<T>(activity: &str, work: impl FnOnce() -> T) -> T {
    showing(&format!("{{spinner}} {activity} {{elapsed}}"), 0, |_| work())
}

/// Runs `work`, which reports how many of `total` things are done, with a bar.
pub fn counting<T>(things: &str, total: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    showing(
        &format!("{{bar:30}} {{human_pos}} of {{human_len}} {things}, {{eta}} left"),
        total,
        work,
    )
}

fn showing<T>(template: &str, total: u64, work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T) -> T {
    let style = ProgressStyle::with_template(template).ok();
    let Some(style) = style.filter(|_| std::io::stderr().is_terminal()) else {
        return work(&|_| {});
    };
    let done = &AtomicU64::new(0);
    let (finished, waiting) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new(total).with_style(style);
            while waiting.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                bar.set_position(done.load(Relaxed));
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work(&|count| done.store(count, Relaxed));
        drop(finished);
        result
    })
}
