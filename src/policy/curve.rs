//! How the cost rises as one gap moves from its best, in floats, for drawing.

use itertools::Itertools;

use super::answer::Policy;
use super::estimate::{Costs, Estimate};
use super::outlook::{Outlook, Table};
use crate::Model;
use crate::model::Gap;

/// A curve is drawn to so many times the longest of the best gaps, and at least this far.
const REACH: usize = 3;
const LEAST_LENGTH: usize = 36;
/// A longer curve is sampled.
const MAX_POINTS: usize = 240;

/// The cost of a period if the gap after one result changes, and the others stay.
pub(crate) struct CostCurve {
    pub best: Gap,
    /// Gaps, in order, and their costs.
    pub points: Vec<(usize, f64)>,
}

/// The curves of so many of the first results. There are none if a best gap is beyond the floats' tables.
pub(crate) fn cost_curves(model: &Model, policy: &Policy, count: usize) -> Vec<CostCurve> {
    let outlook = Outlook::of(model);
    let costs = Costs::of(model);
    let best = policy.gaps_by_result();
    let is_known = |(table, gap): (&Table, &Gap)| {
        *gap == outlook.last_gap() || gap.periods().is_some_and(|gap| table.covers(gap))
    };
    if !outlook.tables.iter().zip(&best).all(is_known) {
        return Vec::new();
    }
    let shown = gaps_to_show(&outlook, &best);
    let curve = |result: usize| {
        let point = |&gap: &usize| {
            let mut gaps = best.clone();
            gaps[result] = Gap::Periods(gap);
            Some((gap, Estimate::of(&outlook, &costs, gaps)?.cost))
        };
        let known = shown.iter().filter(|&&gap| outlook.tables[result].covers(gap));
        CostCurve { best: best[result], points: known.filter_map(point).collect() }
    };
    (0..count).map(curve).collect()
}

fn gaps_to_show(outlook: &Outlook, best: &[Gap]) -> Vec<usize> {
    let limits = outlook.limits;
    let named = best.iter().filter_map(|gap| gap.periods());
    let longest = named.clone().max().unwrap_or(limits.min);
    let last = (REACH * longest).max(LEAST_LENGTH).min(limits.longest());
    let step = (last - limits.min) / MAX_POINTS + 1;
    (limits.min..=last).step_by(step).chain(named).sorted().dedup().collect()
}
