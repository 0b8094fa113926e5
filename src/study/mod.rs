//! The paper's study, for any model: rules compared exactly or by simulation, and the penalties varied.
//!
//! ```
//! use tstar::Period;
//! use tstar::study::{Comparison, Rule};
//!
//! let comparison = Comparison::new(&tstar::paper::model("p1").unwrap(), &[24], &[])?;
//! assert_eq!(comparison.rule(Rule::ExpectedTime).unwrap().period, Period::At(19));
//! assert_eq!(comparison.median(), Period::At(18));
//! # Ok::<(), tstar::study::StudyError>(())
//! ```

mod comparison;
mod curve;
mod end_time;
mod error;
pub(crate) mod floats;
mod polygon;
mod rules;
mod sensitivity;
pub(crate) mod simulation;
mod varied;

pub use comparison::{Comparison, SharePeriod};
pub use curve::{Curve, CurveError, Evaluator};
pub use end_time::{EndTime, end_time, latest_to_catch, quantile};
pub use error::StudyError;
pub(crate) use polygon::default_highest;
pub use polygon::{Region, regions};
pub(crate) use rules::score_rules;
pub use rules::{Differences, PAPER_PERIODS, Rule, Scored, compare};
pub use sensitivity::{PenaltyRange, Requirement, least_rise, ranges};
pub use simulation::{
    Experiment, Mean, SampledEndTime, SampledRule, Simulation, Spread, Uncertainty, simulate,
};
pub use varied::{Sensitivity, Varied};
