//! Proving that x_s·u keeps one sign in every period s from some t on.
//!
//! Choose roots λ_1, …, λ_R ≥ 0, and let u_0 = u and u_r = Q u_(r−1) − λ_r u_(r−1). Then
//! x_(s+1)·u_(r−1) = λ_r x_s·u_(r−1) + x_s·u_r. So if the *top* x_s·u_R is never negative and every
//! *rung* x_t·u_r below it is at least 0, they all stay so. The top is never negative if some
//! Q^shift u_R has no negative entry among the states that lie ahead of period t − shift.
//!
//! Without recovery, the diagonal of Q in ascending order makes the top vanish, and the rungs
//! agree sooner or later.

use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::chain::{Chain, dot};
use super::work::Work;
use crate::scalar::{Scalar, words};

/// The evidence that a ladder gives to a certificate.
#[derive(Clone, Debug)]
pub(crate) struct Rungs {
    pub roots: Vec<BigRational>,
    pub shift: usize,
}

/// Every ladder worth trying for one vector u.
pub(super) struct Ladders(Vec<Ladder>);

struct Ladder {
    evidence: Rungs,
    rungs: Vec<Vec<BigInt>>,
    /// Q^shift u_R, on the lasting states.
    top: Vec<BigInt>,
    lasting: Vec<usize>,
    settled: bool,
}

impl Ladders {
    /// `lasting` are the states ahead of the current period, and of every later one.
    pub fn new(chain: &Chain, vector: &[BigInt], lasting: &[usize], work: &mut Work) -> Self {
        let choices = [Vec::new(), diagonal_roots(chain, lasting)].into_iter().dedup();
        Self(
            choices.filter_map(|roots| Ladder::new(chain, vector, lasting, &roots, work)).collect(),
        )
    }

    /// Keeps up with a walk that has advanced one period.
    pub fn advance(&mut self, chain: &Chain, work: &mut Work) {
        for ladder in self.0.iter_mut().filter(|ladder| !ladder.settled) {
            work.charge(chain.step_cost(ladder.evidence.shift + ladder.rungs.len()));
            ladder.top = chain.apply(&ladder.top);
            ladder.evidence.shift += 1;
            ladder.settle(chain);
        }
    }

    /// Shows that x_s·u has no value of the `unwanted` sign from this mass on.
    pub fn exclude(&self, unwanted: Sign, mass: &[BigInt], work: &mut Work) -> Option<Rungs> {
        let ladder = self.0.iter().find(|ladder| ladder.excludes(unwanted, mass, work))?;
        Some(ladder.evidence.clone())
    }

    /// Shows that x_s·u is positive from this mass on: it is now, and keeps at least λ_1 of itself.
    pub fn stay_positive(&self, mass: &[BigInt], work: &mut Work) -> Option<Rungs> {
        let starts_positive =
            |ladder: &Ladder| ladder.rungs.first().is_some_and(|u| dot(mass, u).is_positive());
        let proves = |ladder: &&Ladder| {
            !ladder.evidence.roots.is_empty()
                && starts_positive(ladder)
                && ladder.excludes(Sign::Minus, mass, work)
        };
        self.0.iter().find(proves).map(|ladder| ladder.evidence.clone())
    }
}

impl Ladder {
    fn new(
        chain: &Chain,
        vector: &[BigInt],
        lasting: &[usize],
        roots: &[BigInt],
        work: &mut Work,
    ) -> Option<Self> {
        let cost = chain.walk_cost(roots.len());
        // A ladder must not use up what the other rules need.
        if !work.affords(cost.saturating_mul(4)) {
            return None;
        }
        work.charge(cost);
        let mut rungs = vec![vector.to_vec()];
        let mut top = vector.to_vec();
        for root in roots {
            top = chain
                .apply(&top)
                .into_iter()
                .zip(&top)
                .map(|(moved, u)| moved - root * u)
                .collect();
            rungs.push(top.clone());
        }
        // With no roots u stays as a rung: the top implies it, and `settle` may put a root under it.
        rungs.truncate(roots.len().max(1));
        let roots =
            roots.iter().map(|root| BigRational::new(root.clone(), chain.scale.clone())).collect();
        let evidence = Rungs { roots, shift: 0 };
        let mut ladder = Self { evidence, rungs, top, lasting: lasting.to_vec(), settled: false };
        ladder.settle(chain);
        Some(ladder)
    }

    fn top_avoids(&self, sign: Sign) -> bool {
        self.lasting.iter().all(|&state| self.top[state].sign() != sign)
    }

    fn excludes(&self, unwanted: Sign, mass: &[BigInt], work: &mut Work) -> bool {
        let avoids = |rung: &Vec<BigInt>| {
            work.charge(mass.iter().zip(rung).map(|(x, u)| words(x) * words(u)).sum());
            dot(mass, rung).sign() != unwanted
        };
        self.top_avoids(unwanted) && self.rungs.iter().all(avoids)
    }

    /// Stops shifting the top once that has nothing more to give.
    fn settle(&mut self, chain: &Chain) {
        if !self.evidence.roots.is_empty() {
            self.settled = self.top_avoids(Sign::Plus) || self.top_avoids(Sign::Minus);
        } else if self.top_avoids(Sign::Plus) {
            self.settled = true;
        } else if self.top_avoids(Sign::Minus) {
            self.add_small_root(chain);
        }
    }

    /// Under a top v with no negative entry, finds a root ε > 0 with Q v ≥ ε v, to prove strict signs with.
    /// The top is then (Q − ε) v, for which v can stand: neither has a negative entry.
    fn add_small_root(&mut self, chain: &Chain) {
        let moved = chain.apply(&self.top);
        let positive = || self.lasting.iter().filter(|&&state| self.top[state].is_positive());
        if positive().all(|&state| moved[state].is_positive()) {
            let halvings = |&state: &usize| {
                ((&self.top[state] * &chain.scale).bits() + 1).saturating_sub(moved[state].bits())
            };
            let halvings = positive().map(halvings).max().unwrap_or(0);
            self.evidence
                .roots
                .push(BigRational::new_raw(BigInt::one(), BigInt::one() << halvings));
            self.settled = true;
        }
    }
}

/// The positive diagonal entries of A for states that are never entered twice, ascending.
///
/// With recovery, a root above the rate at which the whole chain decays would turn the sign of
/// what is left, so those are dropped. That is only a guess at a good ladder: any roots are sound.
fn diagonal_roots(chain: &Chain, lasting: &[usize]) -> Vec<BigInt> {
    let (cyclic, passing): (Vec<usize>, Vec<usize>) =
        lasting.iter().partition(|&&state| chain.model.can_return_to(state));
    let ceiling = if cyclic.is_empty() { f64::INFINITY } else { decay_rate(chain, lasting) - 1e-9 };
    let fades_first =
        |&state: &usize| f64::from_exact(&chain.model.transitions()[state][state]) < ceiling;
    let roots = passing.into_iter().filter(fades_first).map(|state| chain.entry(state, state));
    roots.filter(|root| !root.is_zero()).sorted().collect()
}

/// About the largest eigenvalue of Q on `states`, by power iteration on Q + I, which cannot cycle.
fn decay_rate(chain: &Chain, states: &[usize]) -> f64 {
    let chance = |from: usize, to: usize| f64::from_exact(&chain.model.transitions()[from][to]);
    let matrix = states
        .iter()
        .map(|&from| states.iter().map(|&to| chance(from, to)).collect_vec())
        .collect_vec();
    let mut vector = vec![1.0; states.len()];
    let mut growth = 1.0;
    for _ in 0..500 {
        let moved = |(row, own): (&Vec<f64>, &f64)| {
            own + row.iter().zip(&vector).map(|(q, v)| q * v).sum::<f64>()
        };
        let next = matrix.iter().zip(&vector).map(moved).collect_vec();
        growth = next.iter().copied().fold(0.0, f64::max);
        vector = next.into_iter().map(|entry| entry / growth).collect();
    }
    // The iteration overshoots where eigenvalues repeat, so the slowest state itself is left out
    // unless the chain is clearly slower.
    let slowest = (0..states.len()).map(|at| matrix[at][at]).fold(0.0, f64::max);
    if growth - 1.0 > slowest + 1e-3 { growth - 1.0 } else { slowest }
}
