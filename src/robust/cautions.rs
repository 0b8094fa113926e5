//! Intervals that do not say what their author is likely to have meant.

use itertools::Itertools;

use crate::diagnostics::listed;
use crate::model::dotted_key;
use crate::model::{Model, Parameter, RowRanges};

/// Each makes the regret smaller than a reader of the model would expect.
pub(super) fn about(model: &Model) -> Vec<String> {
    if model.intervals().next().is_none() {
        return vec![
            "the model has no intervals, so all its numbers are taken as exact".to_owned(),
        ];
    }
    let rows = (0..model.states().len()).map(|state| model.row_ranges(state)).collect_vec();
    let stuck = model.rough_numbers().into_iter().filter(|&parameter| match parameter {
        Parameter::Chance(from, _) => has_one_filling(&rows[from]),
        _ => false,
    });
    let keys = stuck.map(|chance| dotted_key(&model.place(chance))).collect_vec();
    if keys.is_empty() {
        return Vec::new();
    }
    vec![format!(
        "{} cannot move, since a row must sum to 1; give an interval to the chance that would make up the difference",
        listed(keys)
    )]
}

/// Whether just one row within these ranges sums to 1.
fn has_one_filling(row: &RowRanges) -> bool {
    let free = row.low.iter().zip(&row.high).filter(|(low, high)| low != high).count();
    free < 2 || [&row.low, &row.high].iter().any(|ends| row.denominator == ends.iter().sum())
}
