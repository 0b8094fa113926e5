//! Signs of life during long work, on a terminal only.

use std::io::IsTerminal;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::diagnostics::Progress;

/// Work that ends sooner than this shows nothing.
const TICK: Duration = Duration::from_millis(300);

/// Runs `work`, with a spinner and the time taken.
pub fn spinning<T>(activity: &str, work: impl FnOnce() -> T) -> T {
    showing(activity, &Progress::default(), work)
}

/// Runs `work`, which reports how many of `total` things are done, with a bar.
pub fn counting<T>(
    things: &'static str,
    total: u64,
    work: impl FnOnce(&(dyn Fn(u64) + Sync)) -> T,
) -> T {
    let progress = Progress::default();
    progress.begin(things, total);
    showing(things, &progress, || work(&|done| progress.stage().done = done))
}

/// Runs `work`, with a bar for whatever `progress` counts, or else a spinner.
pub fn showing<T>(activity: &str, progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (finished, waiting) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let bar = ProgressBar::new_spinner();
            let mut shown = None;
            while waiting.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                let now = *progress.stage();
                if shown.replace(now.things) != Some(now.things) {
                    bar.set_style(style(activity, now.things));
                    bar.set_length(now.total);
                    bar.reset_eta();
                }
                bar.set_position(now.done);
                bar.tick();
            }
            bar.finish_and_clear();
        });
        let result = work();
        drop(finished);
        result
    })
}

fn style(activity: &str, things: &str) -> ProgressStyle {
    let template = match things {
        "" => format!("{{spinner}} {activity} {{elapsed}}"),
        _ => format!("{{bar:30}} {{human_pos}} of {{human_len}} {things}, {{eta}} left"),
    };
    ProgressStyle::with_template(&template).unwrap_or_else(|_| ProgressStyle::default_spinner())
}
