//! The run of periods around the optimum that are nearly as good.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::chain::{Chain, dot};
use super::power;
use super::solution::{Near, Solution};
use super::work::{OVERHEAD, Work};
use crate::model::{MAX_PERIOD, Model, Period, Worth};
use crate::scalar::{Scalar, words};

/// The bits that are kept of a mass. What they leave in doubt is settled exactly.
const PRECISION: u64 = 256;

/// A walk in fixed point, which finds how far each value is above a level.
struct Margins<'a> {
    chain: &'a Chain<'a>,
    level: BigRational,
    /// For each period so far, whether V reaches the level, unless rounding hides that.
    reaches: Vec<Option<bool>>,
    /// x_t times 2^PRECISION, rounded down.
    mass: Vec<BigInt>,
    /// The states that it can be in, now or later.
    ahead: Vec<usize>,
    /// V(t) less the level, times 2^PRECISION and the chain's unit.
    margin: BigInt,
    /// The [`stake`], times the chain's unit.
    stake: BigInt,
    work: Work,
}

impl Solution {
    /// Fills in [`near`](Self::near): the periods around the optimum that lose at most this share of
    /// the size of its value. `model` must be the one that was solved. A negative share counts as 0.
    #[must_use]
    pub fn with_near(self, model: &Model, share: &BigRational) -> Self {
        let just = |period| Near { first: period, last: period };
        let near = match &self.value {
            None => just(Period::Undecided),
            Some(Worth::Infinite) => just(Period::Never),
            Some(Worth::Finite(best)) => {
                let level = lowered(best, share);
                match self.period {
                    Period::Never if level.compare(best).is_eq() => just(Period::Never),
                    optimum => {
                        Margins::new(&Chain::new(model), &stake(model), level).run_around(optimum)
                    }
                }
            }
        };
        Self { near: Some(near), ..self }
    }
}

/// A value, less a share of its size. It is not reduced, since it is long and only ever compared.
fn lowered(value: &BigRational, share: &BigRational) -> BigRational {
    let kept = share.denom() - share.numer().max(&BigInt::ZERO) * value.numer().signum();
    BigRational::new_raw(value.numer() * kept, value.denom() * share.denom())
}

/// A bound on the size of any gain or worth, and on all that a facility can still lose: it pays one
/// penalty at most. That holds of a model, and not of every stopping problem.
fn stake(model: &Model) -> BigInt {
    let penalties = model.penalties().iter().chain([model.closure_penalty()]);
    let dearest =
        penalties.map(|penalty| penalty.ceil().to_integer()).fold(BigInt::one(), Ord::max);
    dearest + 2
}

impl<'a> Margins<'a> {
    fn new(chain: &'a Chain<'a>, stake: &BigInt, level: BigRational) -> Self {
        let Chain { start, unit, .. } = chain;
        let mass: Vec<_> =
            start.numerators.iter().map(|part| (part << PRECISION) / &start.denominator).collect();
        let margin =
            dot(&mass, &chain.worth) - ((level.numer() * unit) << PRECISION) / level.denom();
        let mut margins = Self {
            chain,
            level,
            reaches: Vec::new(),
            mass,
            ahead: chain.reachable.clone(),
            margin,
            stake: stake * unit,
            work: Work::full(),
        };
        margins.record();
        margins
    }

    fn run_around(mut self, optimum: Period) -> Near {
        let (inside, last) = match optimum {
            Period::At(period) => {
                (Some(period), self.last_from(period).unwrap_or(Period::Undecided))
            }
            _ => (self.settled_period(), Period::Never),
        };
        let first = inside.and_then(|period| self.first_before(period));
        Near { first: first.map_or(Period::Undecided, Period::At), last }
    }

    /// The start of the run that holds `inside`.
    fn first_before(&mut self, inside: usize) -> Option<usize> {
        for period in (1..inside).rev() {
            if !self.reaches_level(period)? {
                return Some(period + 1);
            }
        }
        Some(1)
    }

    /// The end of the run that holds `inside`.
    fn last_from(&mut self, inside: usize) -> Option<Period> {
        let horizon = self.chain.horizon;
        self.walk_to(inside)?;
        for period in inside.. {
            if horizon == Some(period) || self.cannot_fall_short() {
                break;
            }
            if !self.reaches_level(period + 1)? {
                return Some(Period::At(period));
            }
        }
        Some(horizon.map_or(Period::Never, Period::At))
    }

    /// A period from which every value reaches the level.
    fn settled_period(&mut self) -> Option<usize> {
        while self.reaches.last() != Some(&Some(true)) || !self.cannot_fall_short() {
            self.walk_to(self.reaches.len() + 1)?;
        }
        Some(self.reaches.len())
    }

    /// Whether all later values reach the level, given that the latest does. Either what is still
    /// operating cannot lose the margin, or it can only be where no wait loses anything.
    fn cannot_fall_short(&self) -> bool {
        &self.margin - 2 * self.doubt() >= self.mass.iter().sum::<BigInt>() * &self.stake
            || self.ahead.iter().all(|&state| !self.chain.gain[state].is_negative())
    }

    fn reaches_level(&mut self, period: usize) -> Option<bool> {
        self.walk_to(period)?;
        self.reaches[period - 1].or_else(|| {
            let is_affordable = self.work.spend(power::cost(self.chain, period));
            is_affordable.then(|| power::value(self.chain, period).compare(&self.level).is_ge())
        })
    }

    fn walk_to(&mut self, period: usize) -> Option<()> {
        let Chain { scale, gain, weight, .. } = self.chain;
        while self.reaches.len() < period {
            let cost = weight * (PRECISION / 64 + words(scale) + OVERHEAD);
            if self.reaches.len() >= MAX_PERIOD || !self.work.spend(cost) {
                return None;
            }
            self.margin += dot(&self.mass, gain);
            self.mass = self.chain.step(&self.mass).iter().map(|mass| mass / scale).collect();
            // This shrinks until it stays the same, so for no more periods than there are states.
            if self.reaches.len() <= self.mass.len() {
                let next = self.ahead.iter().flat_map(|&state| self.chain.successors(state));
                self.ahead = next.unique().collect();
            }
            self.record();
        }
        Some(())
    }

    fn record(&mut self) {
        let is_clear = self.margin.abs() > self.doubt();
        self.reaches.push(is_clear.then(|| self.margin.is_positive()));
    }

    /// A bound on the margin's error. Each period drops less than a unit of mass in each state, and
    /// what is missing then misses a gain in each later period.
    fn doubt(&self) -> BigInt {
        let periods = self.reaches.len() as u64 + 2;
        &self.stake * (2 * self.mass.len() as u64 * periods * periods)
    }
}
