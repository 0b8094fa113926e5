//! The penalties for which a period is optimal.
//!
//! Every value is affine in the penalties, so those for which one period is as good as any form a
//! convex set. A few rivals give a first outline. Solving at each of its corners then either confirms
//! the corner or names a rival that cuts it off. Nothing assumes that values are unimodal.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{Signed, Zero};
use rayon::prelude::*;

use super::error::{StudyError, undecided};
use crate::engine::{Limits, solve_within, value_at, value_of_never};
use crate::model::{Parameter, did_you_mean, quoted};
use crate::scalar::{Scalar, weigh, whole};
use crate::{Model, Period, Worth, solve};

/// The latest period that can be asked about: the ends of its range have some 4,000 digits.
const MAX_ASKED: usize = 2000;
/// How far a rival is sought at one corner, unless the horizon is later. There are many corners to solve.
const MAX_EXAMINED: usize = 10 * MAX_ASKED;
/// The most rivals that may cut one set. With two penalties, its edges can be infinitely many.
pub(super) const MAX_CUTS: usize = 200;

/// The values of one penalty for which a period is as good as any.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PenaltyRange {
    /// The period.
    pub period: usize,
    /// The lowest and the highest such penalty, both included, or `None` if there is none.
    pub ends: Option<(BigRational, Worth)>,
    /// False if the work limit came first. The ends are then unknown, and `None`.
    pub decided: bool,
}

/// That a period is at least as good as a rival: Σ coefficient × penalty ≤ bound.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Requirement {
    /// The rival.
    pub against: Period,
    /// One for each penalty that varies.
    pub coefficients: Vec<BigRational>,
    /// The right side.
    pub bound: BigRational,
}

/// One period against all others, as some penalties vary.
pub(super) struct Contest<'a> {
    model: &'a Model,
    events: &'a [usize],
    period: usize,
    /// Its value with those penalties at 0, and then what a unit of each costs it.
    own: Vec<BigRational>,
}

/// For each of `periods`, the range of one event's penalty. The others stay as they are.
pub fn ranges(
    model: &Model,
    event: &str,
    periods: &[usize],
) -> Result<Vec<PenaltyRange>, StudyError> {
    let events = [find_event(model, event)?];
    let range = |&period: &usize| {
        let ends = Contest::new(model, &events, period)
            .and_then(|contest| contest.map_or(Ok(None), |contest| contest.range()));
        or_undecided(ends).map(|(ends, decided)| PenaltyRange { period, ends, decided })
    };
    periods.par_iter().map(range).collect::<Vec<_>>().into_iter().collect()
}

/// The least rise in an event's penalty at which an earlier period is as good as the optimal one:
/// the paper's δ or γ. It is infinite if no rise does that, and `None` if the optimum is no
/// period up to 2,000, or its range is undecided.
pub fn least_rise(model: &Model, event: &str) -> Result<Option<Worth>, StudyError> {
    find_event(model, event)?;
    least_rise_from(solve(model).period, model, event)
}

/// [`least_rise`], for a caller that has solved the model.
pub(super) fn least_rise_from(
    optimum: Period,
    model: &Model,
    event: &str,
) -> Result<Option<Worth>, StudyError> {
    let penalty = &model.penalties()[find_event(model, event)?];
    let Period::At(period @ ..=MAX_ASKED) = optimum else { return Ok(None) };
    let highest =
        ranges(model, event, &[period])?.pop().and_then(|range| range.ends).map(|(_, high)| high);
    Ok(highest
        .map(|high| high.finite().map_or(Worth::Infinite, |high| Worth::Finite(high - penalty))))
}

/// An answer, or an empty one and `false` if it is past the work limit.
pub(super) fn or_undecided<T: Default>(
    outcome: Result<T, StudyError>,
) -> Result<(T, bool), StudyError> {
    match outcome {
        Err(StudyError::Undecided(_)) => Ok((T::default(), false)),
        other => other.map(|answer| (answer, true)),
    }
}

pub(super) fn find_event(model: &Model, name: &str) -> Result<usize, StudyError> {
    if model.events().is_empty() {
        return Err(StudyError::Invalid(
            "the model has no events, and so no penalty to vary".to_owned(),
        ));
    }
    model.events().iter().position(|event| event == name).ok_or_else(|| {
        let remedy = did_you_mean(name, model.events());
        StudyError::Invalid(format!("{} is not an event; {remedy}", quoted(name)))
    })
}

impl Requirement {
    /// By how much the rival wins at these penalties.
    pub(super) fn excess(&self, penalties: &[BigRational]) -> BigRational {
        weigh(&self.coefficients, penalties) - &self.bound
    }
}

impl<'a> Contest<'a> {
    /// `None` if the period cannot be optimal whatever the penalties.
    pub fn new(
        model: &'a Model,
        events: &'a [usize],
        period: usize,
    ) -> Result<Option<Self>, StudyError> {
        crate::diagnostics::interrupt::poll();
        if !(1..=MAX_ASKED).contains(&period) {
            return Err(StudyError::Invalid(format!(
                "period {period} is out of range; choose one from 1 to {MAX_ASKED}"
            )));
        }
        if model.horizon().map_or_else(|| model.immortal_state().is_some(), |last| period > last) {
            return Ok(None);
        }
        let contest = Self { model, events, period, own: Vec::new() };
        Ok(Some(Self { own: contest.affine(Period::At(period))?, ..contest }))
    }

    /// The rivals to begin with: the neighbours, the first period, and the last or never.
    pub fn first_requirements(&self) -> Result<Vec<Requirement>, StudyError> {
        let last = self.model.horizon();
        let near = [self.period - 1, self.period + 1, 1]
            .into_iter()
            .filter(|&rival| rival > 0 && last.is_none_or(|last| rival <= last));
        let rivals = near.map(Period::At).chain(last.is_none().then_some(Period::Never)).unique();
        rivals
            .filter(|&rival| rival != Period::At(self.period))
            .map(|rival| self.against(rival))
            .collect()
    }

    /// What it takes to match the optimum at these penalties, if the period does not.
    pub fn beaten_at(&self, penalties: &[BigRational]) -> Result<Option<Requirement>, StudyError> {
        let limits = Limits { periods: self.model.horizon().unwrap_or(0).max(MAX_EXAMINED) };
        let solution = solve_within(&self.priced(penalties), &limits);
        let best = solution
            .value
            .as_ref()
            .and_then(Worth::finite)
            .ok_or_else(|| undecided(&format!("the outline for period {}", self.period)))?;
        let own = self.own[1..]
            .iter()
            .zip(penalties)
            .fold(self.own[0].clone(), |value, (cost, penalty)| value - cost * penalty);
        best.compare(&own).is_gt().then(|| self.against(solution.period)).transpose()
    }

    /// For one penalty: narrows its range by each rival that wins at an end, until none does.
    fn range(&self) -> Result<Option<(BigRational, Worth)>, StudyError> {
        let mut low = BigRational::zero();
        let mut high = None::<BigRational>;
        let mut cuts = self.first_requirements()?;
        for _ in 0..MAX_CUTS {
            for Requirement { coefficients, bound, .. } in cuts.drain(..) {
                let slope = &coefficients[0];
                if slope.is_positive() {
                    high = high.into_iter().chain([bound / slope]).min_by(Scalar::compare);
                } else if slope.is_negative() {
                    low = std::cmp::max_by(low, bound / slope, Scalar::compare);
                } else if bound.is_negative() {
                    return Ok(None);
                }
            }
            if high.as_ref().is_some_and(|high| high.compare(&low).is_lt()) {
                return Ok(None);
            }
            // If period 1 sets no upper end, the event cannot happen in time, and no period does.
            for end in [&low].into_iter().chain(&high) {
                cuts.extend(self.beaten_at(std::slice::from_ref(end))?);
            }
            if cuts.is_empty() {
                return Ok(Some((low, high.map_or(Worth::Infinite, Worth::Finite))));
            }
        }
        Err(undecided(&format!("the range for period {}", self.period)))
    }

    fn against(&self, rival: Period) -> Result<Requirement, StudyError> {
        let mut lead = self
            .own
            .iter()
            .zip(self.affine(rival)?)
            .map(|(own, theirs)| own - theirs)
            .collect_vec();
        let bound = lead.remove(0);
        Ok(Requirement { against: rival, coefficients: lead, bound })
    }

    /// A period's value with the penalties that vary at 0, and then what a unit of each costs it.
    fn affine(&self, period: Period) -> Result<Vec<BigRational>, StudyError> {
        let free = self.value(period, None)?;
        let costs = (0..self.events.len()).map(|at| Ok(&free - self.value(period, Some(at))?));
        [Ok(free.clone())].into_iter().chain(costs).collect()
    }

    /// A period's value with the penalties that vary at 0, except for a 1 in the place `unit`.
    fn value(&self, period: Period, unit: Option<usize>) -> Result<BigRational, StudyError> {
        let penalties = (0..self.events.len()).map(|at| whole(u8::from(unit == Some(at))));
        let model = self.priced(&penalties.collect_vec());
        match period {
            Period::At(period) => Ok(value_at(&model, period)?),
            _ => value_of_never(&model)
                .and_then(|worth| worth.finite().cloned())
                .ok_or_else(|| undecided("the worth of never inspecting")),
        }
    }

    fn priced(&self, penalties: &[BigRational]) -> Model {
        let mut model = self.model.clone();
        for (&event, penalty) in self.events.iter().zip(penalties) {
            model.set(Parameter::Penalty(event), penalty.clone());
        }
        model
    }
}
