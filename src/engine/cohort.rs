//! Facilities that follow one model and were seen in one state, at different times. They share a walk.

use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::bounds::{Bounds, PRECISIONS};
use super::chain::Chain;
use super::long_run::grows_without_bound;
use super::question::Question;
use super::rounded::RoundedWalk;
use super::search;
use super::work::Work;
use crate::Period;
use crate::scalar::Scalar;

/// Extra bits on a lead, which is divided as it is carried back.
const GUARD_BITS: u64 = 128;
/// Bounds this close pin a score down even near 0, where no relative error could be met.
const NEGLIGIBLE: f64 = 1e-31;

pub(crate) struct Cohort<'a> {
    chain: &'a Chain<'a>,
    start: Vec<BigInt>,
}

/// b^t·g. No fraction is reduced, since they are long and only ever compared.
#[derive(Clone)]
pub(crate) enum Score {
    Exact(BigRational),
    Between(BigRational, BigRational),
}

/// How far the best period from some period on is above that period.
#[derive(Clone)]
struct Lead {
    best: Period,
    /// It is at least the lower bound. The upper one holds only if it is `is_bounded`.
    size: Bounds,
    is_bounded: bool,
}

impl<'a> Cohort<'a> {
    /// The state must be one that the chain's own start leads to.
    pub fn new(chain: &'a Chain<'a>, state: usize) -> Self {
        Self {
            chain,
            start: (0..chain.rows.len()).map(|at| u8::from(at == state).into()).collect(),
        }
    }

    /// The score in each of some ascending periods, all of which have a belief, from a walk that
    /// keeps so many bits. Those past the work limit are `None`.
    pub fn scores(&self, periods: &[usize], precision: u64) -> Vec<Option<Score>> {
        let mut walk = RoundedWalk::new(self.chain, &self.start, precision);
        let mut work = Work::full();
        periods
            .iter()
            .map(|&period| walk.skip_to(period, &mut work).then(|| score(&walk)))
            .collect()
    }

    /// The optimal period from each of some ascending periods on.
    ///
    /// A search from the last settles that one. Going back, a period is the best if its lead is
    /// not positive, and otherwise has the answer of the next.
    pub fn best_periods(&self, periods: &[usize], horizon: Option<usize>) -> Vec<Period> {
        let Some((&first, &last)) = periods.first().zip(periods.last()) else { return Vec::new() };
        let reachable = RoundedWalk::new(self.chain, &self.start, PRECISIONS[0]).states_ahead();
        if horizon.is_none() && grows_without_bound(self.chain, &self.start, &reachable) {
            return vec![Period::Never; periods.len()];
        }
        let steps = self.steps(first, last);
        let mut answers = Vec::new();
        let mut known = None::<(usize, Lead)>;
        for &now in periods.iter().rev() {
            let carried = known.take().and_then(|(later, lead)| {
                let between = steps.get(now - first..later - first)?;
                let mut backwards = between.iter().zip(now..later).rev();
                backwards.try_fold(lead, |lead, (step, period)| self.carry_back(lead, step, period))
            });
            let lead = carried.unwrap_or_else(|| self.search(now, horizon));
            answers.push(lead.best);
            known = Some((now, lead));
        }
        answers.into_iter().rev().collect()
    }

    /// For each period from `first` to before `last`, as far as the work limit allows: its gain, and
    /// the bits that the walk then dropped.
    fn steps(&self, first: usize, last: usize) -> Vec<(Bounds, u64)> {
        let mut walk = RoundedWalk::new(self.chain, &self.start, PRECISIONS[0]);
        let mut work = Work::full();
        let mut steps = Vec::new();
        if first < last && walk.skip_to(first, &mut work) {
            while walk.period < last && work.spend(walk.step_cost()) {
                steps.push((walk.mass.dot(&self.chain.gain), walk.advance()));
            }
        }
        steps
    }

    fn search(&self, now: usize, horizon: Option<usize>) -> Lead {
        let question = Question {
            start: &self.start,
            first_period: now,
            horizon,
            ..Question::optimum_of(self.chain)
        };
        let best = match horizon {
            Some(last) if last <= now => Period::At(now),
            _ => search::answer(question).period(),
        };
        Lead { best, size: Bounds::default(), is_bounded: best == Period::At(now) }
    }

    /// The lead in a period, from that in the next, unless its sign is in doubt.
    fn carry_back(
        &self,
        later: Lead,
        (gain, dropped): &(Bounds, u64),
        period: usize,
    ) -> Option<Lead> {
        let carried = later.size.times(&(BigInt::one() << dropped)).over(&self.chain.scale);
        let size = carried.plus(&gain.times(&(BigInt::one() << GUARD_BITS)));
        match size.has(Sign::Plus)? {
            true => Some(Lead { size, ..later }),
            false => later.is_bounded.then(|| Lead {
                best: Period::At(period),
                size: Bounds::default(),
                is_bounded: true,
            }),
        }
    }
}

/// x·g over x·1. However x was rounded, that lies among the gains of the states that it may be in.
fn score(walk: &RoundedWalk) -> Score {
    let Chain { gain: gains, unit, .. } = walk.chain;
    let possible = || walk.mass.support().map(|state| &gains[state]);
    let least = possible().min().cloned().unwrap_or_default();
    let most = possible().max().cloned().unwrap_or_default();
    let gain = walk.mass.dot(gains);
    let total = walk.mass.dot(&vec![unit.clone(); gains.len()]);
    if least == most {
        Score::Exact(BigRational::new_raw(least, unit.clone()))
    } else if walk.mass.is_exact() {
        Score::Exact(BigRational::new_raw(gain.low, total.low))
    } else if total.low.is_positive() {
        quotient(&gain, &total)
    } else {
        Score::Between(
            BigRational::new_raw(least, unit.clone()),
            BigRational::new_raw(most, unit.clone()),
        )
    }
}

/// Bounds on a quotient whose divisor is surely positive.
fn quotient(above: &Bounds, below: &Bounds) -> Score {
    // The smaller divisor takes an end further from 0.
    let for_least = if above.low.is_negative() { below.low.clone() } else { below.high() };
    let for_most = if above.high().is_negative() { below.high() } else { below.low.clone() };
    Score::Between(
        BigRational::new_raw(above.low.clone(), for_least),
        BigRational::new_raw(above.high(), for_most),
    )
}

impl Score {
    /// The least and the most that it can be.
    pub fn ends(&self) -> [&BigRational; 2] {
        match self {
            Self::Exact(score) => [score; 2],
            Self::Between(low, high) => [low, high],
        }
    }

    /// The nearest float, or its neighbour, if the bounds are close enough to tell.
    pub fn float(&self) -> Option<f64> {
        let [low, high] = self.ends().map(f64::from_exact);
        (low == high || high - low <= f64::EPSILON * low.abs() + NEGLIGIBLE).then_some(low)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::parse_number;

    #[test]
    fn a_score_is_a_float_only_if_its_bounds_are_that_close() {
        let float = |low, high| {
            Score::Between(parse_number(low).unwrap(), parse_number(high).unwrap()).float()
        };
        assert_eq!(float("-3", "-2.9999999999999996"), Some(-3.0));
        assert_eq!(float("3", "3.0000000000000004"), Some(3.0));
        assert_eq!(float("0", "1e-32"), Some(0.0));
        assert_eq!(float("1e400", "2e400"), Some(f64::INFINITY));
        assert_eq!(
            [float("3", "3.000000000000001"), float("0", "1e-30"), float("-1", "1")],
            [None; 3]
        );
    }

    #[test]
    fn a_lead_is_carried_back_without_a_new_search() {
        let model = crate::paper::model("p1").unwrap();
        let chain = Chain::new(&model);
        let cohort = Cohort::new(&chain, 0);
        let mut steps = cohort.steps(20, 200).into_iter().zip(20..200).rev();
        let carry = |lead, (step, period)| cohort.carry_back(lead, &step, period);
        assert_eq!(steps.try_fold(cohort.search(200, None), carry).unwrap().best, Period::At(31));
    }

    #[test]
    fn a_lead_gets_back_the_bits_that_its_step_dropped() {
        let model = crate::paper::model("p1").unwrap();
        let chain = Chain::new(&model);
        let exactly = |low: BigInt| Bounds { low, ..Bounds::default() };
        let carried = |dropped| {
            let size = exactly(&chain.scale << GUARD_BITS);
            let lead = Lead { best: Period::At(9), size, is_bounded: true };
            Cohort::new(&chain, 0)
                .carry_back(lead, &(exactly((-5).into()), dropped), 3)
                .unwrap()
                .best
        };
        // A lead of 4 does not make up for a loss of 5, and one of 8 does.
        assert_eq!([carried(2), carried(3)], [Period::At(3), Period::At(9)]);
    }
}
