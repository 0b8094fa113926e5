//! Following the sign of a polynomial in the masses, period by period and then for ever.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;
use num_bigint::{BigInt, Sign};
use num_traits::{Signed, Zero};

use super::Scope;
use crate::engine::{Chain, TermWatch, Walk, Work};
use crate::model::MAX_PERIOD;
use crate::scalar::words;

/// A polynomial with more roots than this is only sampled.
const MAX_ROOTS: usize = 3000;
/// A horizon this near is quicker to reach than to reason about.
const NEAR: usize = 64;
/// With recovery, the longest recurrence that is sought.
const MAX_ORDER: usize = 36;
/// How far a model with recovery and no horizon is followed: with no recurrence, and with one.
const LAST_SAMPLED: usize = 120;
const LAST_WATCHED: usize = 2200;
/// An audit makes several scans, so each gets only one of so many shares of the work limit.
pub(super) const SCANS_PER_BUDGET: u64 = 10;
/// Seeking a recurrence gets a quarter of such a share.
const WATCHES_PER_BUDGET: u64 = 4 * SCANS_PER_BUDGET;

/// A sequence of values of one homogeneous polynomial, on a window that slides along the masses.
pub(super) struct Scan<'a> {
    pub chain: &'a Chain<'a>,
    /// The last period that may be looked at, or `All`.
    pub range: Scope,
    /// How many consecutive periods, each with a belief, one instance speaks of.
    pub window: usize,
    pub degree: usize,
    pub work: Work,
}

impl Scan<'_> {
    /// Shows `visit` each window, with its first period and the sign of `polynomial` on it, until
    /// it breaks off or that sign can no longer change. Returns how far the question is decided.
    pub fn run(
        mut self,
        polynomial: impl Fn(&[Vec<BigInt>]) -> BigInt,
        mut visit: impl FnMut(usize, &[Vec<BigInt>], Sign) -> ControlFlow<()>,
    ) -> Scope {
        let is_far = self.range > Scope::Through(NEAR);
        let recovers = self.chain.has_recovery();
        let mut differences =
            (is_far && !recovers).then(|| Differences::new(self.chain, self.degree)).flatten();
        let mut watch = (is_far && recovers).then(|| self.watch()).flatten();
        let mut walk = Walk::new(self.chain);
        let mut masses = Vec::new();
        while walk.has_belief() {
            masses.push(walk.mass.clone());
            if masses.len() == self.window {
                let period = walk.period + 1 - self.window;
                let value = polynomial(&masses);
                if visit(period, &masses, value.sign()).is_break() {
                    break;
                }
                if watch.as_mut().is_some_and(|watch| watch.settles_with(value.clone())) {
                    break;
                }
                watch.take_if(|watch| watch.has_given_up());
                // Roots of 0 have died out once there have been as many periods as states.
                if period > self.chain.reachable.len()
                    && let Some(differences) = &mut differences
                {
                    self.work.charge(differences.cost(&value));
                    if differences.settles_with(value) {
                        break;
                    }
                }
                masses.remove(0);
            }
            let last = match (self.range, recovers, &watch) {
                (Scope::All, true, None) => LAST_SAMPLED,
                (Scope::All, true, Some(_)) => LAST_WATCHED,
                _ => MAX_PERIOD,
            };
            let is_at_the_end = Scope::Through(walk.period) >= self.range || walk.period >= last;
            if is_at_the_end || !self.work.spend(self.cost_of(walk.period)) {
                return Scope::Through(walk.period);
            }
            walk.advance();
        }
        self.range
    }

    /// An estimate of one period's work. The walk and each factor of the polynomial take about a
    /// step each. Multiplying the factors takes a few products, each quadratic in their length.
    fn cost_of(&self, period: usize) -> u64 {
        let degree = self.degree as u64;
        let steps = (1 + degree) * self.chain.step_cost(period);
        let products = 8 * (degree - 1) * self.chain.words_at(period).pow(2);
        steps + products
    }

    /// The polynomial is linear in the products of `degree` masses, so its order is at most their number.
    fn watch(&self) -> Option<TermWatch> {
        let order =
            num_integer::binomial(self.chain.reachable.len() + self.degree - 1, self.degree);
        (order <= MAX_ORDER).then(|| TermWatch::new(order, Work::share(WATCHES_PER_BUDGET)))
    }
}

/// The differences y^r_t = y^(r−1)_(t+1) − λ_r y^(r−1)_t of a sequence, taken as its terms arrive.
///
/// The roots λ annihilate the sequence. Once the latest difference of every order has the sign of
/// the latest term or is 0, every later term has that sign, by induction from the highest order.
/// With the roots ascending, that happens sooner or later.
struct Differences {
    roots: Vec<BigInt>,
    latest: Vec<BigInt>,
}

impl Differences {
    /// For a sum of products of `degree` sequences x_t·u, on a chain without recovery.
    fn new(chain: &Chain, degree: usize) -> Option<Self> {
        let diagonal = chain.reachable.iter().map(|&state| chain.entry(state, state));
        let diagonal =
            diagonal.filter(Signed::is_positive).sorted().dedup_with_count().collect_vec();
        // A root that repeats m times brings powers of t up to m − 1, and these add in a product.
        let mut powers = BTreeMap::from([(BigInt::from(1), 0)]);
        for _ in 0..degree {
            let mut next = BTreeMap::new();
            for ((product, power), (repeats, root)) in powers.iter().cartesian_product(&diagonal) {
                let highest = next.entry(product * root).or_insert(0);
                *highest = usize::max(*highest, power + repeats - 1);
                if next.len() > MAX_ROOTS {
                    return None;
                }
            }
            powers = next;
        }
        let roots = powers
            .into_iter()
            .flat_map(|(root, power)| itertools::repeat_n(root, power + 1))
            .collect_vec();
        (roots.len() <= MAX_ROOTS).then_some(Self { roots, latest: Vec::new() })
    }

    /// An estimate for one more term: a product with a root for each order. The words that are added
    /// to the lengths stand for what any operation costs, however short its numbers.
    fn cost(&self, term: &BigInt) -> u64 {
        let Some(largest_root) = self.roots.last() else { return 0 };
        self.latest.len() as u64 * (words(term) + 24) * (words(largest_root) + 1)
    }

    /// Takes the next term, and says whether every later one has its sign.
    fn settles_with(&mut self, term: BigInt) -> bool {
        let sign = term.sign();
        let mut difference = term;
        for (latest, root) in self.latest.iter_mut().zip(&self.roots) {
            let higher = &difference - root * &*latest;
            *latest = std::mem::replace(&mut difference, higher);
        }
        if self.latest.len() < self.roots.len() {
            self.latest.push(difference);
            return false;
        }
        difference.is_zero()
            && self.latest.iter().all(|latest| latest.is_zero() || latest.sign() == sign)
    }
}
