//! A model against simple rules, on records that it has not seen.

mod answer;
mod cases;
mod forecast;
mod ranking;
mod scoring;
mod trial;

pub use answer::{Backtest, Lead, LogLoss, RuleScore, Untested, Verdict};
pub use trial::{BacktestOptions, backtest};
pub(crate) use trial::{backtest_file, backtest_frame};
