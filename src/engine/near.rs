//! The run of periods around the optimum that are nearly as good.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};
use serde::Serialize;

use super::chain::{Chain, OVERHEAD, dot};
use super::work::Work;
use super::{Solution, power};
use crate::model::{MAX_PERIOD, Model, Period, Worth};
use crate::scalar::{Scalar, words};

/// The bits that are kept of a mass. What they leave in doubt is settled exactly.
const PRECISION: u64 = 256;

/// An unbroken run of periods. An end is `Undecided` if finding it is past the work limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Near {
    /// Where it begins. It is `Never` if no period is near enough to never inspecting.
    pub first: Period,
    /// Where it ends. It is `Never` if every later period is in it.
    pub last: Period,
}

/// Values in fixed point, to be compared with a level.
struct Course<'a> {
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
    /// The most that a unit of mass can add to a value or take from it, times the chain's unit.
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
                let kept = share.denom() - share.numer().max(&BigInt::ZERO) * best.numer().signum();
                let level = BigRational::new_raw(best.numer() * kept, best.denom() * share.denom());
                match self.period {
                    Period::Never if level.compare(best).is_eq() => just(Period::Never),
                    optimum => Course::new(&Chain::new(model), level).run_around(optimum),
                }
            }
        };
        Self { near: Some(near), ..self }
    }
}

impl<'a> Course<'a> {
    fn new(chain: &'a Chain<'a>, level: BigRational) -> Self {
        let Chain { start, model, unit, .. } = chain;
        let mass: Vec<_> =
            start.numerators.iter().map(|part| (part << PRECISION) / &start.denominator).collect();
        let margin =
            dot(&mass, &chain.inspection) - ((level.numer() * unit) << PRECISION) / level.denom();
        let penalties = model.penalties().iter().chain([model.closure_penalty()]);
        let dearest =
            penalties.map(|penalty| penalty.ceil().to_integer()).fold(BigInt::one(), Ord::max);
        let stake = (dearest + 2) * unit;
        let ahead = chain.reachable.clone();
        let work = Work::full();
        let mut course =
            Self { chain, level, reaches: Vec::new(), mass, ahead, margin, stake, work };
        course.record();
        course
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
        let horizon = self.chain.model.horizon();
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
        let Chain { scale, gain, weight, model, .. } = self.chain;
        while self.reaches.len() < period {
            let cost = weight * (PRECISION / 64 + words(scale) + OVERHEAD);
            (self.reaches.len() < MAX_PERIOD && self.work.spend(cost)).then_some(())?;
            self.margin += dot(&self.mass, gain);
            self.mass = self.chain.step(&self.mass).iter().map(|mass| mass / scale).collect();
            // This shrinks until it stays the same, so for no more periods than there are states.
            if self.reaches.len() <= self.mass.len() {
                let next = self.ahead.iter().flat_map(|&state| model.successors(state));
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
