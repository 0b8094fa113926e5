//! How fast each class decays, in floats. It only guides the choice of a proof, which is then exact.

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::chain::{Chain, Class};
use crate::scalar::Scalar;

/// Rates that are closer than this cannot be told apart.
pub(super) const RESOLUTION: f64 = 1e-12;
/// The most states for which every eigenvalue is found.
const MAX_SPECTRUM: usize = 32;
/// A vector is cut to so many bits before it becomes floats, which leaves them room to grow.
const FLOAT_BITS: u64 = 200;
/// The power 2⁵⁰ parts any two rates that floats can tell apart.
const MAX_SQUARINGS: usize = 50;
/// Schur's iteration need not converge. The lesser eigenvalues are then done without.
const MAX_SCHUR_STEPS: usize = 2000;

/// The decay of Q on the states that last.
pub(super) struct Spectrum {
    /// The slowest first.
    pub leaders: Vec<Leader>,
    /// The real parts of all the other eigenvalues, if there are few.
    pub lesser: Option<Vec<f64>>,
}

/// A class that decays more slowly than any that it leads to. In its states, Q^j u has its rate.
pub(super) struct Leader {
    pub rate: f64,
    pub period: usize,
    /// The states that it leads to, with one of its own at the front.
    ahead: Vec<usize>,
}

impl Spectrum {
    pub fn of(chain: &Chain, lasting: &[usize]) -> Self {
        let mut leaders = Vec::new();
        let mut rates = vec![0.0; chain.rows.len()];
        let mut lesser = (lasting.len() <= MAX_SPECTRUM).then(Vec::new);
        for Class { states, period } in chain.classes_among(lasting) {
            let block = floats(chain, states);
            let rate = decay_rate(&block);
            let mut ahead = chain.ahead_of(states.iter().copied());
            // The states of this class still have a rate of 0.
            let leads = ahead.iter().all(|&state| rates[state] + RESOLUTION < rate);
            states.iter().for_each(|&state| rates[state] = rate);
            if let Some(lesser) = &mut lesser {
                lesser.extend(lesser_eigenvalues(block));
                lesser.extend((!leads).then_some(rate));
            }
            if leads {
                ahead.sort_by_key(|&state| state != states[0]);
                leaders.push(Leader { rate, period: *period, ahead });
            }
        }
        leaders.sort_by(|a, b| b.rate.total_cmp(&a.rate));
        Self { leaders, lesser }
    }
}

impl Leader {
    /// Whether Q^j u tends to be positive in this class. Just above its rate, the resolvent is
    /// dominated by the same term.
    pub fn is_positive(&self, chain: &Chain, vector: &[BigInt]) -> bool {
        let size = self.ahead.len();
        let longest = self.ahead.iter().map(|&state| vector[state].bits()).max().unwrap_or(0);
        let float = |&state: &usize| {
            (&vector[state] >> longest.saturating_sub(FLOAT_BITS)).to_f64().unwrap_or(0.0)
        };
        let system =
            DMatrix::identity(size, size) * (self.rate + RESOLUTION) - floats(chain, &self.ahead);
        let solved = system.lu().solve(&DVector::from_iterator(size, self.ahead.iter().map(float)));
        solved.is_some_and(|solved| solved[0] > 0.0)
    }
}

fn floats(chain: &Chain, states: &[usize]) -> DMatrix<f64> {
    DMatrix::from_fn(states.len(), states.len(), |from, to| {
        f64::from_exact(&chain.moves[states[from]][states[to]])
    })
}

/// The largest eigenvalue of a class, from a high power of Q + I, which cannot cycle.
fn decay_rate(block: &DMatrix<f64>) -> f64 {
    let mut power = block + DMatrix::identity(block.nrows(), block.nrows());
    for _ in 0..MAX_SQUARINGS {
        let mut squared = &power * &power;
        squared /= squared.max();
        // Entries are at most 1, so this is a change of little more than rounding.
        let has_settled = power.relative_eq(&squared, 1e-17, 1e-14);
        power = squared;
        if has_settled {
            break;
        }
    }
    let direction = power.column_sum();
    (block * &direction).sum() / direction.sum()
}

/// The real parts of all but the largest. Taking I away first keeps apart those that are near 1.
fn lesser_eigenvalues(block: DMatrix<f64>) -> Vec<f64> {
    let identity = DMatrix::identity(block.nrows(), block.nrows());
    let Some(schur) = (block - identity).try_schur(f64::EPSILON, MAX_SCHUR_STEPS) else {
        return Vec::new();
    };
    let eigenvalues = schur.complex_eigenvalues();
    eigenvalues
        .iter()
        .map(|value| value.re + 1.0)
        .sorted_by(f64::total_cmp)
        .dropping_back(1)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::parse_model;

    #[track_caller]
    fn assert_close(found: impl Iterator<Item = f64>, expected: &[f64]) {
        found.zip_eq(expected).for_each(|(a, b)| assert!((a - b).abs() < 1e-13, "{a} is not {b}"));
    }

    #[test]
    fn leading_classes_have_their_rates_and_signs() {
        let model = parse_model(include_str!("../../tests/models/three-classes.toml")).unwrap();
        let chain = Chain::new(&model);
        let Spectrum { leaders, lesser } = Spectrum::of(&chain, &chain.reachable);
        assert_close(leaders.iter().map(|leader| leader.rate), &[0.9, 0.8, 0.5]);
        assert_close(lesser.unwrap().into_iter().sorted_by(f64::total_cmp), &[0.2, 0.4]);
        // Each class's own entries mislead: in the end it has the sign of what it leads to, or of their sum.
        for (vector, signs) in
            [([-1, -1, 90, -1, -1], [true, true, false]), ([1, 1, 1, -90, 1], [false, false, true])]
        {
            let vector = vector.map(|entry| BigInt::from(entry) << 2000u32);
            assert!(leaders.iter().map(|leader| leader.is_positive(&chain, &vector)).eq(signs));
        }
    }

    #[test]
    fn a_class_that_feeds_one_as_slow_does_not_lead_and_a_cycle_has_its_period() {
        let model = parse_model(
            "transitions = { A = { A = 0.6, X = 0.4 }, X = { Y = 0.9, D = 0.1 }, Y = { X = 0.4, D = 0.6 } }
             penalties.D = 1",
        );
        let model = model.unwrap();
        let chain = Chain::new(&model);
        let Spectrum { leaders, lesser } = Spectrum::of(&chain, &chain.reachable);
        assert!(leaders.iter().map(|leader| leader.period).eq([2]));
        assert_close(lesser.unwrap().into_iter().chain([leaders[0].rate]), &[-0.6, 0.6, 0.6]);
    }
}
