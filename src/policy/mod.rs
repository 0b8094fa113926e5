//! Visits that repeat: after each result, when should we come back?
//!
//! This goes beyond the paper, whose inspection is free and ends the run. Here a visit has a cost,
//! finds the true state, and may leave the facility in a better one. An event starts it afresh. The
//! aim is the least cost a period, in the long run. docs/policy.md has the model and the method.
//!
//! ```
//! use tstar::policy::{self, Gap};
//!
//! let model = tstar::formats::parse_model(
//!     "[transitions]
//!      sound = { sound = 0.9, worn = 0.1 }
//!      worn = { worn = 1 }
//!
//!      [harm]
//!      worn = 1
//!
//!      [inspection]
//!      cost = 1
//!      max_gap = 24
//!      after.worn = { sound = 1 }",
//! )?;
//! let best = policy::best(&model)?;
//! assert_eq!(best.gap_after("worn"), Some(Gap::Periods(5)));
//!
//! let yearly = policy::judge(&model, &[Gap::Periods(12); 2])?;
//! assert!(yearly.cost > best.cost);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
mod certificate;
mod curve;
mod cycle;
mod error;
mod estimate;
mod evaluation;
mod evidence;
mod improve;
mod iteration;
mod outlook;
mod renewal;
mod routes;
#[cfg(test)]
mod tests;

pub use self::answer::Policy;
pub(crate) use self::certificate::proof_over_all_gaps;
pub(crate) use self::curve::{CostCurve, cost_curves};
pub use self::error::PolicyError;
pub(crate) use self::estimate::{Costs, Estimate};
pub(crate) use self::evaluation::RelativeCosts;
pub(crate) use self::evidence::Evidence;
pub(crate) use self::outlook::Outlook;
pub(crate) use self::renewal::Renewal;
use crate::Model;
use crate::engine::Work;
pub use crate::model::Gap;
use crate::model::MAX_GAP;

/// Finds the gap after each result that costs least a period, of all that the model allows.
///
/// No rule costs less, however it uses the past. Of gaps that tie, it gives the shortest.
pub fn best(model: &Model) -> Result<Policy, PolicyError> {
    let renewal = Renewal::of(model);
    renewal.require_a_choice()?;
    iteration::best_policy(&renewal, &mut Work::full())
}

/// Finds what a rule costs, given its gap after each state. An event counts as the first state.
///
/// The gaps need not be within the model's limits. The facility begins at the model's start.
pub fn judge(model: &Model, gaps: &[Gap]) -> Result<Policy, PolicyError> {
    let is_valid =
        |gap: &Gap| *gap == Gap::Never || (Gap::Periods(1)..=Gap::Periods(MAX_GAP)).contains(gap);
    if gaps.len() != model.states().len() || !gaps.iter().all(is_valid) {
        return Err(PolicyError::BadRule);
    }
    let gaps = [gaps, &gaps[..1]].concat();
    iteration::judged_policy(&Renewal::of(model), &gaps, &mut Work::full())
}
