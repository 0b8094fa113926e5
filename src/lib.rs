//! When should a facility that degrades unseen be inspected? Exact answers, and an audit of the
//! theorems behind the shortcut.
//!
//! The model is from Kosmas and Ergun, *When Should the FDA Inspect Pharmaceutical Manufacturing
//! Facilities to Better Mitigate Drug Shortages?* (<https://arxiv.org/abs/2310.15146>).
//!
//! ```
//! use tstar::{Period, formats::parse_model, scalar::decimal, solve};
//!
//! let model = parse_model(
//!     "[transitions]
//!      N = { N = 0.9125, V = 0.0875 }
//!      V = { V = 0.825, O = 0.1125, D = 0.045, C = 0.0175 }
//!      O = { O = 0.75, D = 0.175, C = 0.075 }
//!
//!      [penalties]
//!      D = 14
//!      C = 5",
//! )?;
//! let solution = solve(&model);
//! assert_eq!(solution.period, Period::At(27));
//! assert_eq!(solution.one_step_period, solution.period);
//! assert_eq!(decimal(&tstar::engine::value_at(&model, 27)?, 4), "8.4715");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Build with `default-features = false` to leave out the command line's dependencies.

// Some helpers serve only the commands.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// So that unit tests can share the generators in tests/support.
#[cfg(test)]
extern crate self as tstar;

pub mod audit;
mod calendar;
pub mod check;
pub mod claim;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod commands;
mod diagnostics;
pub mod engine;
mod fast;
pub mod fit;
pub mod formats;
pub mod history;
mod input;
mod model;
pub mod paper;
pub mod plan;
pub mod policy;
pub mod portfolio;
pub mod prove;
pub mod report;
pub mod robust;
pub mod scalar;
pub mod search;
mod stopping;
pub mod study;
mod table;
pub mod value;

pub use diagnostics::{ErrorKind, TooMuchWork};
pub use engine::{Solution, solve};
pub use model::{Interval, Model, ModelBuilder, ModelError, Period, Worth};
pub use num_rational::BigRational;
