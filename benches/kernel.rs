//! Times the fast path on a portfolio in memory, by instruction set and number of threads.
//!
//! `cargo bench --bench kernel -- FILE` prints a line of JSON for each. `benches/run` runs it.

use std::error::Error;
use std::path::Path;
use std::time::Instant;

use tstar::formats::{PortfolioOptions, read_portfolio};
use tstar::portfolio::{InstructionSet, Method};

fn main() -> Result<(), Box<dyn Error>> {
    let Some(file) = std::env::args().skip(1).find(|argument| !argument.starts_with('-')) else {
        eprintln!("give a portfolio to time: cargo bench --bench kernel -- FILE");
        return Ok(());
    };
    let model = tstar::paper::model("p1").ok_or("there is no p1")?.without_closure();
    let portfolio =
        read_portfolio(Path::new(&file), &model, &PortfolioOptions::default())?.content.portfolio;
    for (instructions, threads) in
        itertools::iproduct!(InstructionSet::available(), [1, rayon::current_num_threads()])
    {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let mut seconds = f64::INFINITY;
        let mut fallbacks = 0;
        for _ in 0..5 {
            let start = Instant::now();
            fallbacks =
                pool.install(|| portfolio.assess(Method::Fast(instructions), |_| {}))?.fallbacks();
            seconds = seconds.min(start.elapsed().as_secs_f64());
        }
        let timed = serde_json::json!({
            "instructions": instructions.to_string(),
            "threads": threads,
            "seconds": seconds,
            "fallbacks": fallbacks,
        });
        println!("{timed}");
    }
    Ok(())
}
