//! From floats back to fractions.

use num_rational::Ratio;

/// The fraction from `low` to `high` with the least denominator, by continued fractions.
pub(crate) fn simplest_between(mut low: f64, mut high: f64) -> Option<Ratio<u64>> {
    if !(low <= high && low < 1e9) {
        return None;
    }
    let mut before = (0u64, 1u64);
    let mut last = (1u64, 0u64);
    loop {
        let ends = low.ceil() <= high;
        let term = if ends { low.ceil() } else { low.floor() };
        let next = |last: u64, before: u64| last.checked_mul(term as u64)?.checked_add(before);
        (before, last) = (last, (next(last.0, before.0)?, next(last.1, before.1)?));
        if ends {
            return Some(Ratio::new_raw(last.0, last.1));
        }
        (low, high) = (1.0 / (high - term), 1.0 / (low - term));
    }
}
