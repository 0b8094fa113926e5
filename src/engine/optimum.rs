//! The search for the best period, and for the period of the one-step rule.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};

use super::chain::{Chain, reduce};
use super::tail::{Conclusion, Proof, Rule, Tail};
use super::walk::Walk;
use super::work::Work;
use super::{Solution, power};
use crate::model::MAX_PERIOD;
use crate::scalar::Scalar;
use crate::{Period, Worth};

/// A period, with the numerator of its value.
#[derive(Clone)]
struct Candidate {
    period: usize,
    worth: BigInt,
}

/// A walk that remembers its best period, and tries the tail rules as it goes.
struct Search<'a> {
    walk: Walk<'a>,
    best: Candidate,
    /// V(best) − V(t), as a numerator of the walk.
    lag: BigInt,
    /// The first period whose score is at most 0.
    first_stop: Option<Candidate>,
    tail: Option<Tail>,
    has_limit: bool,
    first_period: usize,
    last_period: usize,
    work: Work,
}

pub(super) fn find(chain: &Chain, last_period: usize) -> Solution {
    let horizon = chain.model.horizon();
    let immortal = chain.model.immortal_state().filter(|_| horizon.is_none());
    let mut search =
        Search::new(Walk::new(chain), horizon.is_none() && immortal.is_none(), last_period);
    let score = BigRational::new(search.walk.gain.clone(), &search.walk.denominator * &chain.unit);

    let optimum = match immortal {
        Some(state) => Some((
            Period::Never,
            Worth::Infinite,
            Proof { cutoff: 1, rule: Rule::Unbounded(state) },
        )),
        None => search.optimum(),
    };
    let examined = search.walk.period;
    let one_step_period = search.one_step_period(optimum.as_ref().map(|(period, ..)| *period));
    let one_step_loss =
        optimum.as_ref().and_then(|(period, value, _)| {
            if *period == one_step_period {
                return Some(Worth::Finite(BigRational::zero()));
            }
            let earned = search.value(search.first_stop.as_ref()?);
            Some(value.finite().map_or(Worth::Infinite, |best| {
                Worth::Finite(subtract(chain, *period, best, &earned))
            }))
        });
    let best_so_far = optimum.is_none().then(|| (search.best.period, search.value(&search.best)));
    let (period, value, proof) = match optimum {
        Some((period, value, proof)) => (period, Some(value), Some(proof)),
        None => (Period::Undecided, None, None),
    };
    Solution { period, value, best_so_far, examined, score, one_step_period, one_step_loss, proof }
}

/// The optimal period among that of the walk and those after it.
pub(super) fn best_period_from(walk: Walk) -> Period {
    let (model, period) = (walk.chain.model, walk.period);
    match model.horizon() {
        Some(horizon) if horizon <= period => Period::At(period),
        None if model.immortal_state().is_some() => Period::Never,
        horizon => Search::new(walk, horizon.is_none(), MAX_PERIOD)
            .optimum()
            .map_or(Period::Undecided, |(period, ..)| period),
    }
}

impl<'a> Search<'a> {
    fn new(walk: Walk<'a>, has_limit: bool, last_period: usize) -> Self {
        let best = Candidate { period: walk.period, worth: walk.worth.clone() };
        let first_stop = (!walk.gain.is_positive()).then(|| best.clone());
        Self {
            first_period: walk.period,
            walk,
            best,
            lag: BigInt::zero(),
            first_stop,
            tail: None,
            has_limit,
            last_period,
            work: Work::full(),
        }
    }

    fn optimum(&mut self) -> Option<(Period, Worth, Proof)> {
        let horizon = self.walk.chain.model.horizon();
        loop {
            let cutoff = self.walk.period;
            if horizon == Some(cutoff) {
                return Some(self.best_stands(Proof { cutoff, rule: Rule::Horizon }));
            }
            if let Some(tail) =
                self.tail.as_ref().filter(|_| is_checkpoint(cutoff + 1 - self.first_period))
            {
                match tail.conclude(&self.walk, &self.lag, &mut self.work) {
                    Some(Conclusion::BestStands(rule)) => {
                        return Some(self.best_stands(Proof { cutoff, rule }));
                    }
                    Some(Conclusion::Never(rule, limit)) => {
                        return Some((Period::Never, Worth::Finite(limit), Proof { cutoff, rule }));
                    }
                    None => {}
                }
                if let Some(horizon) =
                    horizon.filter(|_| tail.keeps_rising(&self.walk, &mut self.work))
                {
                    return self.best_or_horizon(horizon);
                }
            }
            if !self.advance() {
                return None;
            }
        }
    }

    fn best_stands(&self, proof: Proof) -> (Period, Worth, Proof) {
        (Period::At(self.best.period), Worth::Finite(self.value(&self.best)), proof)
    }

    /// When V only rises from here, the horizon is the one period left to compete.
    fn best_or_horizon(&self, horizon: usize) -> Option<(Period, Worth, Proof)> {
        // A checker walks all the way, so the limit is on that and not on the jump made here.
        if horizon > self.last_period || !Work::full().affords(self.walk.chain.walk_cost(horizon)) {
            return None;
        }
        let proof = Proof { cutoff: horizon, rule: Rule::Horizon };
        let last = power::walk_to(&self.walk.chain, horizon).value();
        Some(if last.compare(&self.value(&self.best)).is_gt() {
            (Period::At(horizon), Worth::Finite(last), proof)
        } else {
            self.best_stands(proof)
        })
    }

    fn one_step_period(&mut self, optimum: Option<Period>) -> Period {
        loop {
            match (&self.first_stop, optimum) {
                (Some(stop), _) => return Period::At(stop.period),
                // The search stopped early only if V rises from there to the horizon.
                (None, Some(Period::At(period)))
                    if self.walk.chain.model.horizon() == Some(period) =>
                {
                    return Period::At(period);
                }
                (None, None) => return Period::Undecided,
                _ => {}
            }
            let tail = self.tail.as_ref().filter(|_| is_checkpoint(self.walk.period));
            if tail.is_some_and(|tail| tail.keeps_rising(&self.walk, &mut self.work)) {
                return Period::Never;
            }
            if !self.advance() {
                return Period::Undecided;
            }
        }
    }

    /// Moves on one period, unless that is past a limit.
    fn advance(&mut self) -> bool {
        let walk = &mut self.walk;
        if walk.period >= self.last_period || !self.work.spend(walk.chain.step_cost(walk.period)) {
            return false;
        }
        self.lag -= &walk.gain;
        self.lag *= &walk.chain.scale;
        walk.advance();
        let here = || Candidate { period: walk.period, worth: walk.worth.clone() };
        if self.lag.is_negative() {
            (self.best, self.lag) = (here(), BigInt::zero());
        }
        if self.first_stop.is_none() && !walk.gain.is_positive() {
            self.first_stop = Some(here());
        }
        match &mut self.tail {
            Some(tail) => tail.advance(walk, &mut self.work),
            None if walk.period > walk.chain.reachable.len() => {
                self.tail = Some(Tail::new(walk, self.has_limit, &mut self.work));
            }
            None => {}
        }
        true
    }

    fn value(&self, candidate: &Candidate) -> BigRational {
        let chain = &self.walk.chain;
        let denominator =
            Pow::pow(&chain.scale, candidate.period - 1) * &chain.start.denominator * &chain.unit;
        reduce(candidate.worth.clone(), denominator, chain.primes())
    }
}

/// Trying the rules can cost more than a step, so it is done less often as periods pass.
fn is_checkpoint(period: usize) -> bool {
    period.is_multiple_of(1 << period.ilog2().saturating_sub(5))
}

/// The value of the optimal `period` less the value of another.
fn subtract(
    chain: &Chain,
    period: Period,
    best: &BigRational,
    earned: &BigRational,
) -> BigRational {
    let above = best.numer() * earned.denom() - earned.numer() * best.denom();
    // Only V(∞) has other primes than the chain's, and its denominator is short.
    let primes =
        if period == Period::Never { chain.primes() * best.denom() } else { chain.primes() };
    reduce(above, best.denom() * earned.denom(), primes)
}
