//! A matrix drawn around the model's, in the reading of the paper that reproduces its tables.

use rand::RngExt;
use rand_distr::StandardNormal;

use crate::scalar::Random;
use crate::stopping::floats::FloatRows;

/// Draws are rounded to this many decimals, so that a row sums to exactly 1.
pub(super) const PLACES: u8 = 9;
const UNITS: f64 = 1e9;
const HIGHEST_DIAGONAL: f64 = 0.995;

/// In each row, the entries that are not 0 are drawn in order from normal distributions. Each is
/// clipped to what is left of the row, and a diagonal below 0.995 to that. The last takes the remainder.
pub(super) fn draw(mean: &FloatRows, noise: f64, random: &mut Random, drawn: &mut FloatRows) {
    for (state, (means, row)) in mean.0.iter().zip(&mut drawn.0).enumerate() {
        let Some(last) = means.iter().rposition(|&mean| mean > 0.0) else { continue };
        let mut left = UNITS;
        for to in (0..last).filter(|&to| means[to] > 0.0) {
            let chance = means[to] + noise * random.sample::<f64, _>(StandardNormal);
            let highest = if to == state && means[to] < HIGHEST_DIAGONAL {
                left.min(HIGHEST_DIAGONAL * UNITS)
            } else {
                left
            };
            // A cast rounds faster than `round` does, and what is negative is clamped anyway.
            let units = ((chance * UNITS + 0.5) as i64 as f64).clamp(0.0, highest);
            row[to] = units / UNITS;
            left -= units;
        }
        row[last] = left / UNITS;
    }
}
