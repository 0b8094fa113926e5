//! A facility's own chances, where the model's rows were written as counts or percentages.
//!
//! Its numbers replace those that were written, and then the row is divided. But it may have given
//! chances, which must not land beside counts.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::override_values::OverrideValues;
use super::overrides::{ChangedRow, Faults, Overrides};
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::Problem;
use crate::model::Place;
use crate::scalar::{Compact, brief, to_float};

/// A row whose sum is further than this from 1 was written in other units, and not merely rounded.
const ROUNDED_SUM: f64 = 0.1;

/// Brings any facility's chances that complete a row to the units in which that was written.
pub(super) fn to_written(
    overrides: &Overrides,
    values: &mut [OverrideValues],
    faults: &mut Faults,
) {
    for changed in &overrides.rows {
        if (to_float(&changed.written_sum) - 1.0).abs() > ROUNDED_SUM {
            convert_all(overrides, changed, values, faults);
        }
    }
}

/// The same for one row of the model.
fn convert_all(
    overrides: &Overrides,
    changed: &ChangedRow,
    values: &mut [OverrideValues],
    faults: &mut Faults,
) {
    let written = |column: usize| overrides.model.get(overrides.parameters[column]);
    let floats =
        changed.columns.iter().map(|&column| (column, to_float(written(column)))).collect_vec();
    for row in 0..values[changed.columns[0]].floats.len() {
        let retyped = floats.iter().filter(|&&(column, float)| values[column].floats[row] != float);
        let could_be_chances =
            retyped.clone().all(|&(column, _)| values[column].floats[row] <= 1.0);
        if !could_be_chances {
            continue;
        }
        let own = retyped.map(|&(column, _)| (column, written(column))).collect_vec();
        if let Err(problem) = convert(overrides, changed, &own, values, row) {
            faults.push((row, problem));
        }
    }
}

/// `own` has the columns in which a facility differs, each with what the model has there.
fn convert(
    overrides: &Overrides,
    changed: &ChangedRow,
    own: &[(usize, &BigRational)],
    values: &mut [OverrideValues],
    row: usize,
) -> Result<(), Box<Problem>> {
    let total = &changed.written_sum;
    let kept = total - own.iter().map(|&(_, written)| written).sum::<BigRational>();
    if own.is_empty() || kept.is_zero() {
        return Ok(());
    }
    let given: BigRational = own.iter().map(|&(column, _)| values[column].exact(row)).sum();
    if (given + kept / total).is_one() {
        for &(column, _) in own {
            values[column].set(row, Compact::of(&(values[column].exact(row) * total)));
        }
        return Ok(());
    }
    let has_chance = own
        .iter()
        .any(|&(column, written)| looks_like_chance(values[column].floats[row], written, total));
    if !has_chance {
        return Ok(());
    }
    let place = Place::Row(overrides.model.states()[changed.state].clone());
    Err(Ambiguous.because(
        format!(
            "this facility seems to give chances, but {place} of the model sums to {}",
            brief(total)
        ),
        "give its numbers in the model's own units, or give chances with which the row sums to 1",
    ))
}

/// Whether a value is nearer, as a ratio, to the model's chance than to the number that was
/// `written` for that, in a row that sums to `total`.
fn looks_like_chance(value: f64, written: &BigRational, total: &BigRational) -> bool {
    let total = to_float(total);
    // A 0 has no ratio to anything, so the least count stands in for it.
    let written = if written.is_zero() { 1.0 } else { to_float(written) };
    0.0 < value && value < 1.0 && total > 1.0 && value * total.sqrt() < written
}
