//! The paper's equations as it prints them, in any [`Scalar`].
//!
//! These evaluators are what the audit examines. They are plain rather than quick, and share no
//! arithmetic with each other or with [`crate::engine`]: otherwise their agreement would prove
//! nothing. A plan is named by its number of waits: σ_j inspects in period j + 1.
//!
//! ```
//! use tstar::value::{by_paths, by_recursion};
//!
//! let model = tstar::paper::model("p1").unwrap();
//! assert_eq!(by_recursion(&model, 10)?, by_paths(&model, 10)?);
//! assert!((by_recursion(&model.to_scalar::<f64>(), 1)? - 1.97375).abs() < 1e-12);
//! # Ok::<(), tstar::TooMuchWork>(())
//! ```

mod belief;
mod cost;
mod paths;
mod recursion;

use std::ops::RangeInclusive;

pub use belief::{Observation, Trajectory};
pub(crate) use cost::Cost;
pub(crate) use paths::PathGraph;
pub(crate) use recursion::values_of_inspecting_in;

use crate::scalar::Scalar;
use crate::{Model, TooMuchWork};

/// V¹(b¹, σ_waits) by Eq. (1), the recursion on beliefs.
pub fn by_recursion<S: Scalar>(model: &Model<S>, waits: usize) -> Result<S, TooMuchWork> {
    Ok(each_by_recursion(model, waits..=waits)?.swap_remove(0))
}

/// [`by_recursion`] for each number of waits in a range.
pub fn each_by_recursion<S: Scalar>(
    model: &Model<S>,
    waits: RangeInclusive<usize>,
) -> Result<Vec<S>, TooMuchWork> {
    Cost::of(model).admit_recursion(&waits)?;
    let trajectory = Trajectory::new(model, waits.end() + 1);
    let value =
        |waits: usize| values_of_inspecting_in(model, &trajectory, waits + 1).swap_remove(0);
    Ok(waits.map(value).collect())
}

/// V¹(b¹, σ_waits) by Eq. (2), the sum over paths, or by Eq. (3) if the model has closure.
///
/// If the model has a [recovering state](Model::recovering_state) this evaluates the formula all
/// the same, but from four waits on the formula need not be the value of the plan.
pub fn by_paths<S: Scalar>(model: &Model<S>, waits: usize) -> Result<S, TooMuchWork> {
    Ok(each_by_paths(model, waits..=waits)?.swap_remove(0))
}

/// [`by_paths`] for each number of waits in a range.
pub fn each_by_paths<S: Scalar>(
    model: &Model<S>,
    waits: RangeInclusive<usize>,
) -> Result<Vec<S>, TooMuchWork> {
    Cost::of(model).admit_paths(&waits)?;
    let graph = PathGraph::new(model);
    Ok(waits.map(|waits| graph.closed_form(waits).at(model.start())).collect())
}
