//! From floats back to fractions.

use num_rational::Ratio;

/// The fraction from `low` to `high` with the least denominator, by continued fractions.
///
/// There is none if the range is empty or begins at 10⁹ or more, or if the fraction needs more than 64 bits.
pub(crate) fn simplest_between(mut low: f64, mut high: f64) -> Option<Ratio<u64>> {
    if !(low <= high && low < 1e9) {
        return None;
    }
    // The last two convergents, which by convention begin as 0/1 and 1/0.
    let mut before = Ratio::new_raw(0, 1);
    let mut last = Ratio::new_raw(1, 0);
    loop {
        let holds_whole_number = low.ceil() <= high;
        if holds_whole_number {
            return next_convergent(before, last, low.ceil() as u64);
        }
        let term = low.floor();
        let next = next_convergent(before, last, term as u64)?;
        before = std::mem::replace(&mut last, next);
        // Taking reciprocals swaps the ends.
        (low, high) = (1.0 / (high - term), 1.0 / (low - term));
    }
}

fn next_convergent(before: Ratio<u64>, last: Ratio<u64>, term: u64) -> Option<Ratio<u64>> {
    let above = last.numer().checked_mul(term)?.checked_add(*before.numer())?;
    let below = last.denom().checked_mul(term)?.checked_add(*before.denom())?;
    Some(Ratio::new_raw(above, below))
}
