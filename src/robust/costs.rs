//! Which interval costs most: how far the regret would fall if one number were known.

use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;
use serde::Serialize;

use super::corners::FloatModel;
use super::periods::NEVER;
use super::rivals::Rivals;
use crate::engine::Work;
use crate::model::dotted_key;
use crate::model::{Interval, Model, Parameter};
use crate::scalar::{Scalar, json};
use crate::stopping::floats::dot;

/// Each costs a new bound, so of more intervals than this, only the likeliest are tried.
const MOST_TRIED: usize = 12;

/// What one interval adds to the chosen period's regret.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Its key in a model file, such as `transitions.V.D`.
    pub interval: String,
    /// The regret that would be left if the model's own number were known to be right.
    #[serde(serialize_with = "json::exact")]
    pub regret_if_known: BigRational,
}

/// The intervals that were tried, the costliest first, unless that is past the work limit.
/// `slopes` are those of the period's loss.
pub(super) fn ranked(
    model: &Model,
    period: usize,
    own: &FloatModel,
    slopes: &FloatModel,
) -> Vec<Cost> {
    let promising = model.rough_numbers().into_iter().map(|at| (sway(model, at, own, slopes), at));
    let promising = promising.sorted_by(|(a, _), (b, _)| b.total_cmp(a)).take(MOST_TRIED);
    let costs: Option<Vec<Cost>> =
        promising.collect_vec().par_iter().map(|&(_, at)| if_known(model, at, period)).collect();
    let mut costs = costs.unwrap_or_default();
    costs.sort_by(|a, b| a.regret_if_known.compare(&b.regret_if_known));
    costs
}

/// About how much the loss moves as a number crosses its interval.
fn sway(model: &Model, parameter: Parameter, own: &FloatModel, slopes: &FloatModel) -> f64 {
    let slope = match parameter {
        Parameter::Chance(from, to) => {
            // The rest of the row gives way, in proportion.
            let row = &own.rows.0[from];
            let slopes = &slopes.rows.0[from];
            (slopes[to] - dot(row, slopes)) / (1.0 - row[to]).max(f64::EPSILON)
        }
        Parameter::Penalty(event) => slopes.penalties[event],
        Parameter::ClosureChance(_) | Parameter::ClosurePenalty => 0.0,
    };
    let Interval { low, high } = model.range(parameter);
    slope.abs() * f64::from_exact(&(high - low))
}

fn if_known(model: &Model, parameter: Parameter, period: usize) -> Option<Cost> {
    let mut known = model.clone();
    let own = model.get(parameter);
    known.set_interval(parameter, Some(Interval { low: own.clone(), high: own.clone() }));
    let work = &mut Work::share(MOST_TRIED as u64 / 2);
    let rivals = Rivals::new(&known, if period == NEVER { 1 } else { period }, work)?;
    let regret_if_known = rivals.stated(&rivals.regret(period, work)?);
    Some(Cost { interval: dotted_key(&model.place(parameter)), regret_if_known })
}
