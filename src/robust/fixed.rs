//! The other side of the truth: what fixed models within the intervals do, exactly.

use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;
use serde::Serialize;

use super::corners::{Corner, Tried, fill};
use super::periods::{position, value_of};
use crate::engine::best_period;
use crate::model::{Model, Parameter, Period};
use crate::scalar::{Scalar, json, long};

/// What was seen among the fixed models that were tried. Others may go further.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Fixed {
    /// The one in which the chosen period loses most. It has no intervals.
    #[serde(skip)]
    pub model: Model,
    /// Its optimal period.
    pub optimum: Period,
    /// Exactly what the chosen period loses there.
    #[serde(serialize_with = "json::exact")]
    pub regret: BigRational,
    /// The earliest optimum of any that was tried.
    pub earliest: Period,
    /// The latest.
    pub latest: Period,
}

/// Solves the model itself, and the corners that floats found most extreme. `None` if all of them
/// are past the work limit.
pub(super) fn among(model: &Model, period: Period, tried: &[Tried]) -> Option<Fixed> {
    let extremes = [
        tried.iter().max_by(|a, b| a.loss.total_cmp(&b.loss)),
        tried.iter().min_by_key(|corner| corner.optimum),
        tried.iter().max_by_key(|corner| corner.optimum),
    ];
    let mut models = vec![model.without_intervals()];
    for corner in extremes.into_iter().flatten().map(|tried| at_corner(model, &tried.corner)) {
        if !models.contains(&corner) {
            models.push(corner);
        }
    }
    let solved = models.into_par_iter().map(|model| (best_period(&model), model));
    let solved: Vec<_> = solved.filter(|(optimum, _)| *optimum != Period::Undecided).collect();
    let optima = solved.iter().map(|&(optimum, _)| optimum);
    let (earliest, latest) = optima.minmax_by_key(|&optimum| position(optimum)).into_option()?;
    let judged = solved.into_par_iter().filter_map(|(optimum, model)| {
        let regret = long::difference(&value_of(&model, optimum)?, &value_of(&model, period)?);
        Some(Fixed { model, optimum, regret, earliest, latest })
    });
    judged.max_by(|a, b| a.regret.compare(&b.regret))
}

fn at_corner(model: &Model, corner: &Corner) -> Model {
    let ends = |parameter| {
        let range = model.range(parameter);
        [range.low, range.high]
    };
    let mut fixed = model.without_intervals();
    for state in model.possible_states() {
        let row = fill(&model.row(state).map(ends).collect_vec(), &corner.orders[state]);
        model.row(state).zip(row).for_each(|(parameter, chance)| fixed.set(parameter, chance));
    }
    for (event, &is_dear) in corner.is_dear.iter().enumerate() {
        let [low, high] = ends(Parameter::Penalty(event));
        fixed.set(Parameter::Penalty(event), if is_dear { high } else { low });
    }
    fixed
}
