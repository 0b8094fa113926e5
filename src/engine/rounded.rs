//! The mass still operating, period by period, to a fixed precision.
//!
//! Exact numerators grow with every period, so an exact walk is quadratic. Signs and ratios need no
//! denominator, so this one keeps only the numerators' high bits, and bounds on what it dropped.

use itertools::iproduct;
use num_bigint::BigInt;

use super::bounds::Enclosure;
use super::chain::Chain;
use super::work::{OVERHEAD, Work, karatsuba_cost};

#[derive(Clone)]
pub(super) struct RoundedWalk<'a> {
    pub chain: &'a Chain<'a>,
    pub period: usize,
    /// x_t, times some positive number.
    pub mass: Enclosure,
    /// In bits.
    pub precision: u64,
}

impl<'a> RoundedWalk<'a> {
    pub fn new(chain: &'a Chain<'a>, start: &[BigInt], precision: u64) -> Self {
        Self { chain, period: 1, mass: Enclosure::exact(start.to_vec()), precision }
    }

    /// Moves on one period. The mass's scale is multiplied by D, and divided by 2 to the power returned.
    pub fn advance(&mut self) -> u64 {
        self.period += 1;
        self.mass = self.mass.mapped(|mass| self.chain.step(mass));
        self.mass.round(self.precision)
    }

    pub fn step_cost(&self) -> u64 {
        self.chain.cost_on(&self.mass)
    }

    /// The states that the facility can be in, from this period on.
    pub fn states_ahead(&self) -> Vec<usize> {
        self.chain.ahead_of(self.mass.support())
    }

    /// Moves on to a period in whichever way is cheaper, unless that is past the work limit.
    #[must_use]
    pub fn skip_to(&mut self, period: usize, work: &mut Work) -> bool {
        let waits = period - self.period;
        let words = self.chain.words_at(period / 2).min(self.precision / 64 + 2 * OVERHEAD);
        let stepping = self.chain.weight.saturating_mul(words * waits as u64);
        // Squaring cannot pay for itself over fewer periods than there are states.
        let states = if waits > self.mass.low.len() { self.states_ahead() } else { Vec::new() };
        let squaring =
            if states.is_empty() { u64::MAX } else { squaring_cost(states.len(), words, waits) };
        if !work.spend(stepping.min(squaring)) {
            return false;
        }
        if squaring < stepping {
            self.square_over(&states, waits);
        } else {
            for _ in 0..waits {
                self.advance();
            }
        }
        true
    }

    /// Waits by powers of A on the `states` ahead. A matrix is its rows, end to end.
    fn square_over(&mut self, states: &[usize], mut waits: usize) {
        self.period += waits;
        let entries = iproduct!(states, states).map(|(&from, &to)| self.chain.entry(from, to));
        let mut power = Enclosure::exact(entries.collect());
        let mut mass = self.mass.mapped(|mass| states.iter().map(|&at| mass[at].clone()).collect());
        while waits > 0 {
            if waits % 2 == 1 {
                mass = product(&mass, &power, states.len(), self.precision);
            }
            waits /= 2;
            if waits > 0 {
                power = product(&power, &power, states.len(), self.precision);
            }
        }
        for (at, &state) in states.iter().enumerate() {
            let entry = mass.entry(at);
            self.mass.low[state] = entry.low;
            self.mass.width[state] = entry.width;
        }
    }
}

/// A product of matrices for each bit of `waits`. The length in `words` includes two allocations.
fn squaring_cost(states: usize, words: u64, waits: usize) -> u64 {
    // The low ends take one long product. The widths are short, so theirs are linear.
    let product = karatsuba_cost(words.saturating_sub(2 * OVERHEAD)) + 4.0 * words as f64;
    ((states as f64).powi(3) * product * f64::from(waits.ilog2() + 1)) as u64
}

/// Rows of this `size` times a square matrix. Neither has a negative entry.
fn product(rows: &Enclosure, matrix: &Enclosure, size: usize, precision: u64) -> Enclosure {
    let low = exact_product(&rows.low, &matrix.low, size);
    // (a + α)(b + β) − a b = a β + α (b + β), in which one factor of each term is short.
    let high = sum(&matrix.low, &matrix.width);
    let from_matrix = exact_product(&rows.low, &matrix.width, size);
    let from_rows = exact_product(&rows.width, &high, size);
    let mut product = Enclosure { low, width: sum(&from_matrix, &from_rows) };
    product.round(precision);
    product
}

fn exact_product(rows: &[BigInt], matrix: &[BigInt], size: usize) -> Vec<BigInt> {
    let entries = iproduct!(rows.chunks(size), 0..size).map(|(row, to)| {
        let column = matrix[to..].iter().step_by(size);
        row.iter().zip(column).map(|(a, b)| a * b).sum()
    });
    entries.collect()
}

fn sum(left: &[BigInt], right: &[BigInt]) -> Vec<BigInt> {
    left.iter().zip(right).map(|(a, b)| a + b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::Walk;

    #[test]
    fn a_product_runs_from_that_of_the_low_ends_to_that_of_the_high_ones() {
        let enclosure = |low: &[u8], width: &[u8]| {
            let [low, width] =
                [low, width].map(|entries| entries.iter().map(|&entry| entry.into()).collect());
            Enclosure { low, width }
        };
        let found =
            product(&enclosure(&[2, 3], &[1, 0]), &enclosure(&[5, 0, 1, 7], &[2, 1, 0, 3]), 2, 64);
        // (2, 3) and (3, 3), times the rows (5, 0), (1, 7) and (7, 1), (1, 10).
        let expected = enclosure(&[13, 21], &[24 - 13, 33 - 21]);
        assert_eq!((found.low, found.width), (expected.low, expected.width));
    }

    #[test]
    fn the_true_belief_is_within_narrow_bounds_by_steps_and_by_squaring() {
        let model =
            crate::formats::parse_model(include_str!("../../tests/models/recovery.toml")).unwrap();
        let chain = Chain::new(&model);
        let mut exact = Walk::new(&chain);
        (1..500).for_each(|_| exact.advance());
        let [mut stepped, mut squared] =
            [(); 2].map(|()| RoundedWalk::new(&chain, &chain.start.numerators, 64));
        (1..500).for_each(|_| _ = stepped.advance());
        squared.square_over(&chain.reachable, 499);
        for walk in [stepped, squared] {
            assert!(walk.period == 500 && walk.mass.words() <= 4 && !walk.mass.is_exact());
            for (&a, &b) in iproduct!(&chain.reachable, &chain.reachable) {
                let first = walk.mass.entry(a);
                let second = walk.mass.entry(b);
                assert!(&first.low * &exact.mass[b] <= second.high() * &exact.mass[a]);
                assert!(first.width << 40 < first.low);
            }
        }
    }
}
