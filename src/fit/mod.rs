//! The likeliest one-period matrix for visits at uneven intervals, and how far to trust it.
//!
//! Floats do the fitting. The model that comes out has short decimals, and answers about it are exact.
//!
//! ```
//! use tstar::fit::{FitOptions, fit_bytes};
//! use tstar::scalar::parse_number;
//!
//! let counts = b"from,to,gap,count
//!     sound,sound,1,90
//!     sound,worn,1,10
//!     worn,worn,1,30
//!     worn,failure,1,10";
//! let mut options = FitOptions::default();
//! options.penalties.push(("failure".into(), parse_number("20")?));
//! let mut fit = fit_bytes("counts.csv", counts, &options)?.content;
//! assert_eq!(fit.model.event_chances()[1], [parse_number("0.25")?]);
//!
//! fit.resample(200, 0, |_| {});
//! println!("period {:?}, from {:?} to {:?}", fit.period, fit.period_low, fit.period_high);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agreement;
mod answer;
mod backtest;
mod borrowing;
mod by_group;
mod climb;
mod counts;
mod crosstab;
mod estimate;
mod grouping;
mod groups;
mod labels;
mod likelihood;
mod model_file;
mod observations;
mod options;
mod order;
mod peaks;
mod posterior;
mod profile;
mod records;
mod resample;
mod screen;
mod setup;
mod sources;
mod space;
mod surface;
mod tiles;
mod timelines;
mod visits;
mod wide;

pub use agreement::Agreement;
pub use answer::Fit;
pub use backtest::{
    Backtest, BacktestOptions, Lead, LogLoss, RuleScore, Untested, Verdict, backtest,
};
pub(crate) use backtest::{backtest_file, backtest_frame};
pub use estimate::Entry;
pub use grouping::{GroupFit, Grouping};
pub use options::FitOptions;
pub(crate) use sources::fit_frame;
pub use sources::{fit, fit_bytes, fit_history};

pub use crate::history::Moment;
