//! The value of one far period, by squaring.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Zero};

use super::arithmetic::{ALLOCATION, Budget};
use super::fault::Checked;
use super::prefix::Prefix;
use crate::scalar::words;

impl Prefix<'_> {
    /// V(period), for a period from the cut-off on.
    pub(super) fn value_at(&self, period: usize, budget: &mut Budget) -> Checked<BigRational> {
        let size = self.end.model.reachable().len() as u64;
        // The longest factors have half the result's length, in words.
        let length = (&self.end.matrix.denominator - 1u8).bits() * period as u64 / 128
            + words(&self.denominator)
            + ALLOCATION;
        // Karatsuba's product takes three of half the length.
        let product = 3u64.pow(length.ilog2()) * length / (1 << length.ilog2());
        // Earlier squarings are shorter, but each has an overhead for every product.
        budget.spend(&[size.pow(3), 12 * product + 200 * u64::from(period.ilog2())])?;

        let mut power = self.one_wait();
        let mut waits = period - self.end.cutoff;
        let denominator = &self.denominator * Pow::pow(&self.end.matrix.denominator, waits);
        let mut state = [&self.end.mass[..], std::slice::from_ref(&self.last)].concat();
        while waits > 0 {
            if waits % 2 == 1 {
                state = times(&state, &power);
            }
            waits /= 2;
            if waits > 0 {
                power = power.iter().map(|row| times(row, &power)).collect();
            }
        }
        Ok(BigRational::new_raw(state.pop().unwrap_or_default(), denominator))
    }

    /// The numerators of the matrix that takes (x, V) to (x Q, V + x·g).
    fn one_wait(&self) -> Vec<Vec<BigInt>> {
        let states = self.end.mass.len();
        let scale = &self.end.matrix.denominator;
        let row = |from: usize| {
            let certain: Vec<_> = (0..states).map(|state| u8::from(state == from).into()).collect();
            let earned = self.gain.numerators.get(from).map_or(scale.clone(), |gain| gain * scale);
            [self.end.matrix.after(&certain), vec![earned]].concat()
        };
        (0..=states).map(row).collect()
    }
}

fn times(row: &[BigInt], matrix: &[Vec<BigInt>]) -> Vec<BigInt> {
    crate::diagnostics::interrupt::poll();
    let terms = || row.iter().zip(matrix).filter(|(entry, _)| !entry.is_zero());
    (0..row.len()).map(|to| terms().map(|(entry, from)| entry * &from[to]).sum()).collect()
}
