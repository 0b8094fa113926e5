//! Proving that x_s·u keeps one sign in every period s from some t on.
//!
//! Choose roots λ_1, …, λ_R ≥ 0, and let u_0 = u and u_r = Q u_(r−1) − λ_r u_(r−1). Then
//! x_(s+1)·u_(r−1) = λ_r x_s·u_(r−1) + x_s·u_r. So if the *top* x_s·u_R is never negative and every
//! *rung* x_t·u_r below it is at least 0, they all stay so. The top is never negative if some
//! Q^shift u_R has no negative entry among the states that lie ahead of period t − shift.
//!
//! Without recovery, the diagonal of Q in ascending order makes the top vanish, and the rungs
//! agree sooner or later.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::One;

use super::bounds::Enclosure;
use super::chain::Chain;
use super::rounded::RoundedWalk;
use super::work::{Effort, Work};

/// The evidence that a ladder gives to a certificate.
#[derive(Clone, Debug)]
pub(crate) struct Rungs {
    pub roots: Vec<BigRational>,
    pub shift: usize,
}

pub(super) struct Ladder {
    pub evidence: Rungs,
    rungs: Vec<Vec<BigInt>>,
    /// Q^shift u_R on the states that last, and 0 on the others.
    top: Enclosure,
    /// Whether shifting the top has nothing more to give.
    pub is_settled: bool,
}

impl Ladder {
    /// `lasting` are the states ahead of the current period, and of every later one.
    pub fn new(
        chain: &Chain,
        vector: &[BigInt],
        lasting: &[usize],
        roots: Vec<BigRational>,
        work: &mut Work,
    ) -> Option<Self> {
        let cost = chain.walk_cost(roots.len());
        // A ladder must not use up what the other rules need.
        if !work.affords(cost.saturating_mul(4)) {
            return None;
        }
        work.charge(cost);
        let mut rungs = vec![vector.to_vec()];
        for root in &roots {
            rungs.push(difference(chain, &rungs[rungs.len() - 1], lasting, root));
        }
        // With no roots u stays as a rung: the top implies it, and `settle` may put a root under it.
        let top = if roots.is_empty() { rungs[0].clone() } else { rungs.pop()? };
        let evidence = Rungs { roots, shift: 0 };
        let mut ladder = Self { evidence, rungs, top: Enclosure::exact(top), is_settled: false };
        ladder.settle(chain, lasting);
        Some(ladder)
    }

    /// Keeps up with a walk that has advanced one period.
    pub fn advance(&mut self, walk: &RoundedWalk, lasting: &[usize], work: &mut Work) {
        if !self.is_settled {
            work.charge(walk.chain.cost_on(&self.top));
            self.top = self.top.mapped(|top| walk.chain.apply(top, lasting));
            self.top.round(walk.precision);
            self.evidence.shift += 1;
            self.settle(walk.chain, lasting);
        }
    }

    /// Whether x_s·u has no value of the `unwanted` sign from this mass on.
    pub fn excludes(&self, unwanted: Sign, mass: &Enclosure, effort: &mut Effort) -> bool {
        let mut is_unclear = false;
        for state in self.top.support() {
            match self.top.entry(state).has(unwanted) {
                Some(true) => return false,
                Some(false) => {}
                None => is_unclear = true,
            }
        }
        // Rounding is to blame only if no entry surely has the sign.
        if is_unclear {
            effort.doubt();
            return false;
        }
        self.rungs.iter().all(|rung| effort.avoids(mass, rung, unwanted))
    }

    /// Whether x_s·u is positive from this mass on: it is now, and keeps at least λ_1 of itself.
    pub fn stays_positive(&self, mass: &Enclosure, effort: &mut Effort) -> bool {
        // The top is looked at first: if rounding hides its sign, that is why it has no root.
        self.excludes(Sign::Minus, mass, effort)
            && !self.evidence.roots.is_empty()
            && effort.surely(mass.dot(&self.rungs[0]).has(Sign::Plus))
    }

    fn top_avoids(&self, sign: Sign) -> bool {
        self.top.support().all(|state| self.top.entry(state).has(sign) == Some(false))
    }

    /// Stops the shifting once the top has one sign. A strict sign needs a positive root too.
    fn settle(&mut self, chain: &Chain, lasting: &[usize]) {
        let is_never_negative = self.top_avoids(Sign::Minus);
        if self.top_avoids(Sign::Plus) || (is_never_negative && !self.evidence.roots.is_empty()) {
            self.is_settled = true;
        } else if is_never_negative {
            self.add_small_root(chain, lasting);
        }
    }

    /// Under a top v with no negative entry, finds a root ε > 0 with Q v ≥ ε v, to prove strict signs with.
    /// The top is then (Q − ε) v, for which v can stand: neither has a negative entry.
    fn add_small_root(&mut self, chain: &Chain, lasting: &[usize]) {
        let moved = chain.apply(&self.top.low, lasting);
        let halvings = |state: usize| {
            let most = self.top.entry(state).high() * &chain.scale;
            (moved[state].sign() == Sign::Plus)
                .then(|| (most.bits() + 1).saturating_sub(moved[state].bits()))
        };
        if let Some(all) = self.top.support().map(halvings).collect::<Option<Vec<_>>>() {
            let below = BigInt::one() << all.into_iter().max().unwrap_or(0);
            self.evidence.roots.push(BigRational::new_raw(BigInt::one(), below));
            self.is_settled = true;
        }
    }
}

/// A positive multiple of Q u − λ u, on the states that last.
fn difference(
    chain: &Chain,
    vector: &[BigInt],
    lasting: &[usize],
    root: &BigRational,
) -> Vec<BigInt> {
    let mut moved = chain.apply(vector, lasting);
    let root = root * &chain.scale;
    for &state in lasting {
        if !root.is_integer() {
            moved[state] *= root.denom();
        }
        moved[state] -= root.numer() * &vector[state];
    }
    moved
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::bounds::EXACT;
    use crate::formats::parse_model;
    use crate::scalar::{Scalar, parse_number, weigh, whole};

    #[test]
    fn a_difference_is_a_positive_multiple_of_the_true_one() {
        let model = parse_model(include_str!("../../tests/models/long-counts.toml")).unwrap();
        let chain = Chain::new(&model);
        let vector = [5, -3, 2];
        let root = parse_number("5/7").unwrap();
        let found = difference(&chain, &vector.map(BigInt::from), &chain.reachable, &root);
        for (state, row) in model.transitions().iter().enumerate() {
            let expected = weigh(row, &vector.map(whole)) - &root * whole(vector[state]);
            assert_eq!(whole(found[state].clone()), expected * whole(7) * &chain.scale);
        }
    }

    #[test]
    fn with_no_roots_a_top_that_turns_positive_is_given_a_small_one() {
        let model = parse_model(include_str!("../../tests/models/recovery.toml")).unwrap();
        let chain = Chain::new(&model);
        let mut effort = Effort::new(Work::full());
        let states = &chain.reachable;
        let mut walk = RoundedWalk::new(&chain, &chain.start.numerators, EXACT);
        // Q takes (10, −1, 1) to (7.8, 0.4, 0.7).
        let vector = [10, -1, 1].map(BigInt::from);
        let mut ladder =
            Ladder::new(&chain, &vector, states, Vec::new(), &mut effort.work).unwrap();
        assert!(!ladder.is_settled && !ladder.stays_positive(&walk.mass, &mut effort));
        for _ in 0..3 {
            walk.advance();
            ladder.advance(&walk, states, &mut effort.work);
        }
        assert!(ladder.stays_positive(&walk.mass, &mut effort) && ladder.evidence.shift == 1);
        assert!((0.1..=0.7).contains(&f64::from_exact(&ladder.evidence.roots[0])));
    }
}
