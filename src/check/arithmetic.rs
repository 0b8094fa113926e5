//! The checker's own arithmetic: vectors over one denominator, which is never reduced.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::fault::{Checked, Fault};
use crate::model::Model;
use crate::scalar::{Cleared, lcm, words};

/// What allocating a number costs, as a length in words.
pub(super) const ALLOCATION: u64 = 24;

/// What is left of the work limit, in operations on 64-bit words.
pub(super) struct Budget(u64);

/// Q, on the states that can be reached. Row i is `rows[i]` times `factors[i]`, over `denominator`.
pub(super) struct ClearedMoves {
    rows: Vec<Vec<(usize, BigInt)>>,
    factors: Vec<BigInt>,
    pub denominator: BigInt,
    /// The cost of a product, for each word in the vector's entries.
    pub weight: u64,
}

impl Budget {
    /// Three times the solver's limit, as this arithmetic is plainer than the solver's.
    pub fn new() -> Self {
        Self(60_000_000_000)
    }

    /// Pays the product of `sizes`, before the work is done.
    pub fn spend(&mut self, sizes: &[u64]) -> Checked {
        crate::diagnostics::interrupt::poll();
        let cost = sizes.iter().fold(1, |cost: u64, &size| cost.saturating_mul(size));
        let refusal = || Fault::TooMuchWork.because("checking it is past the work limit");
        self.0 = self.0.checked_sub(cost).ok_or_else(refusal)?;
        Ok(())
    }
}

impl ClearedMoves {
    pub fn new(model: &Model) -> Self {
        Self::among(model, &model.reachable())
    }

    /// Q on some states, which lead to no others.
    pub fn among(model: &Model, states: &[usize]) -> Self {
        let mut cleared = vec![Cleared::new(&[]); model.states().len()];
        for &state in states {
            cleared[state] = Cleared::new(&model.transitions()[state]);
        }
        let denominator = cleared.iter().map(|row| &row.denominator).fold(BigInt::one(), lcm);
        let factors: Vec<_> = cleared.iter().map(|row| &denominator / &row.denominator).collect();
        let sparse = |row: Cleared| {
            row.numerators.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero()).collect()
        };
        let rows: Vec<Vec<_>> = cleared.into_iter().map(sparse).collect();
        let row_weight = |(row, factor): (&Vec<(usize, BigInt)>, _)| {
            row.iter()
                .map(|(_, entry)| words(entry))
                .chain(row.first().map(|_| words(factor)))
                .sum::<u64>()
        };
        let weight =
            rows.iter().zip(&factors).map(row_weight).sum::<u64>() + 4 * words(&denominator);
        Self { rows, factors, denominator, weight }
    }

    /// The numerators of x Q, whose denominator has gained that of Q.
    pub fn after(&self, mass: &[BigInt]) -> Vec<BigInt> {
        crate::diagnostics::interrupt::poll();
        let mut next = vec![BigInt::zero(); mass.len()];
        for ((here, factor), row) in mass.iter().zip(&self.factors).zip(&self.rows) {
            let scaled = here * factor;
            row.iter().for_each(|(to, entry)| next[*to] += &scaled * entry);
        }
        next
    }

    /// The numerators of Q u − λ u, whose denominator has gained those of Q and λ.
    pub fn difference(
        &self,
        vector: &[BigInt],
        root: &BigRational,
        budget: &mut Budget,
    ) -> Checked<Vec<BigInt>> {
        let own = root.numer() * &self.denominator;
        budget.spend(&[
            self.weight + vector.len() as u64 * (words(&own) + words(root.denom())),
            longest(vector),
        ])?;
        let entry = |state: usize| {
            let moved: BigInt =
                self.rows[state].iter().map(|(to, entry)| entry * &vector[*to]).sum();
            moved * &self.factors[state] * root.denom() - &vector[state] * &own
        };
        Ok((0..vector.len()).map(entry).collect())
    }
}

pub(super) fn dot(row: &[BigInt], column: &[BigInt]) -> BigInt {
    row.iter().zip(column).map(|(a, b)| a * b).sum()
}

/// The length in words of the longest entry.
pub(super) fn most_words(vector: &[BigInt]) -> u64 {
    vector.iter().map(words).fold(0, u64::max)
}

/// The same, with an allowance for allocating one.
pub(super) fn longest(vector: &[BigInt]) -> u64 {
    most_words(vector) + ALLOCATION
}

/// g: what one more wait gains in each state, and 1 − c̃ π: what inspecting there is worth.
/// They are given over one denominator, g first.
pub(super) fn rewards(model: &Model) -> (Cleared, Vec<BigInt>) {
    let inspect = |chance: &BigRational| BigRational::one() - model.closure_penalty() * chance;
    let inspection: Vec<_> = model.closure_chances().iter().map(inspect).collect();
    // After a wait the facility is inspected in some state, or has cost a penalty.
    let outcomes: Vec<_> = inspection
        .iter()
        .cloned()
        .chain(model.penalties().iter().map(|penalty| -penalty))
        .collect();
    let outcomes = Cleared::new(&outcomes);
    let gain = |state: usize| {
        let chances =
            Cleared::new(model.transitions()[state].iter().chain(&model.event_chances()[state]));
        let later = BigRational::new(
            dot(&chances.numerators, &outcomes.numerators),
            chances.denominator * &outcomes.denominator,
        );
        BigRational::one() + later - &inspection[state]
    };
    let gains: Vec<_> = (0..inspection.len()).map(gain).collect();
    let mut both = Cleared::new(gains.iter().chain(&inspection));
    let inspection = both.numerators.split_off(gains.len());
    (both, inspection)
}
