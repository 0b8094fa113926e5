//! The inspection rules that the paper compares, and what each is worth.

use std::fmt;

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};
use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::end_time::end_time;
use super::error::StudyError;
use crate::engine::{best_period, survival_at, value_at, value_of_never};
use crate::model::MAX_PERIOD;
use crate::scalar::{json, long};
use crate::{Model, Period, Worth};

/// The fixed periods that the paper tries: two, five and ten years.
pub const PAPER_PERIODS: &[usize] = &[24, 60, 120];

/// A way to choose the period. It displays, and appears in JSON, by its name or its fixed period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rule {
    /// `optimal`: the best period if inspections never close the facility, the paper's t_V.
    Optimal,
    /// `optimal-with-closure`: the best period if they can, t_VC.
    OptimalWithClosure,
    /// `expected-time`: just before the mean number of operating periods is reached, t_E.
    ExpectedTime,
    /// This period, whatever the model.
    Fixed(usize),
    /// `never`.
    Never,
}

/// A rule, scored exactly. A figure is `None` if it or the period is past the work limit.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Scored {
    /// Which rule.
    pub rule: Rule,
    /// When it inspects: by the horizon at the latest.
    pub period: Period,
    /// The chance that it inspects before the event.
    #[serde(serialize_with = "json::exact_or_null")]
    pub caught: Option<BigRational>,
    /// What it is worth if inspections never close the facility.
    pub value: Option<Worth>,
    /// What it is worth if they can.
    pub value_with_closure: Option<Worth>,
}

/// How one rule differs from another, as the paper gives it. `None` where that has no meaning.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Differences {
    /// The difference in the share caught.
    #[serde(serialize_with = "json::exact_or_null")]
    pub caught: Option<BigRational>,
    /// The difference in value, as a share of the size of the other's.
    #[serde(serialize_with = "json::exact_or_null")]
    pub value: Option<BigRational>,
    /// The same, with closure.
    #[serde(serialize_with = "json::exact_or_null")]
    pub value_with_closure: Option<BigRational>,
}

impl Scored {
    /// How it differs from another rule.
    pub fn against(&self, baseline: &Self) -> Differences {
        let relative = |ours: &Option<Worth>, theirs: &Option<Worth>| {
            let ours = ours.as_ref()?.finite()?;
            let theirs = theirs.as_ref()?.finite()?;
            long::relative_difference(ours, theirs)
        };
        let caught = self
            .caught
            .as_ref()
            .zip(baseline.caught.as_ref())
            .map(|(ours, theirs)| long::difference(ours, theirs));
        Differences {
            caught,
            value: relative(&self.value, &baseline.value),
            value_with_closure: relative(&self.value_with_closure, &baseline.value_with_closure),
        }
    }
}

/// Scores the two optimal rules, the expected-time rule, the `fixed` periods and never, in that order.
pub fn compare(model: &Model, fixed: &[usize]) -> Result<Vec<Scored>, StudyError> {
    let rules = periods(model, fixed)?.into_par_iter();
    Ok(rules.map(|(rule, period)| score(model, rule, period)).collect())
}

/// Scores some of the rules that have names, in the order given, so that a caller can name each.
pub(crate) fn score_rules<const N: usize>(
    model: &Model,
    rules: [Rule; N],
) -> Result<[Scored; N], StudyError> {
    let periods = periods(model, &[])?;
    Ok(rules.map(|rule| score(model, rule, period_of(&periods, rule))))
}

/// A period's figures. Each has a work limit of its own, so one may be known without the others.
fn score(model: &Model, rule: Rule, period: Period) -> Scored {
    let worth = |model: &Model| match period {
        Period::At(period) => value_at(model, period).ok().map(Worth::Finite),
        Period::Never => value_of_never(model),
        Period::Undecided => None,
    };
    let caught = match period {
        Period::At(period) => survival_at(model, period).ok(),
        other => (other == Period::Never).then(BigRational::zero),
    };
    let value = worth(&model.without_closure());
    Scored { rule, period, caught, value, value_with_closure: worth(model) }
}

/// One rule's period among [`periods`].
pub(super) fn period_of(periods: &[(Rule, Period)], rule: Rule) -> Period {
    periods
        .iter()
        .find(|(known, _)| *known == rule)
        .map_or(Period::Undecided, |&(_, period)| period)
}

/// When each rule inspects.
pub(crate) fn periods(model: &Model, fixed: &[usize]) -> Result<Vec<(Rule, Period)>, StudyError> {
    if let Some(period) = fixed.iter().find(|period| !(1..=MAX_PERIOD).contains(period)) {
        return Err(StudyError::Invalid(format!(
            "a rule cannot inspect in period {period}; choose one from 1 to {MAX_PERIOD}"
        )));
    }
    // The mean end time is μ + 1, and the rule is ⌈μ⌉ − 1.
    let expected = end_time(model)?.mean.finite().map_or(Period::Never, |mean| {
        let period = mean.ceil().to_integer().to_usize().map(|end| end.saturating_sub(2).max(1));
        period.or(model.horizon()).map_or(Period::Undecided, Period::At)
    });
    let with_closure = best_period(model);
    let optimal =
        if model.has_closure() { best_period(&model.without_closure()) } else { with_closure };
    let risk_based = [
        (Rule::Optimal, optimal),
        (Rule::OptimalWithClosure, with_closure),
        (Rule::ExpectedTime, expected),
    ];
    let fixed = fixed.iter().unique().map(|&period| (Rule::Fixed(period), Period::At(period)));
    let rules = risk_based.into_iter().chain(fixed).chain([(Rule::Never, Period::Never)]);
    Ok(rules.map(|(rule, period)| (rule, by_horizon(period, model.horizon()))).collect())
}

/// Every rule inspects at the horizon, if it has not yet.
fn by_horizon(period: Period, horizon: Option<usize>) -> Period {
    match (period, horizon) {
        (Period::At(period), Some(last)) => Period::At(period.min(last)),
        (Period::Never, Some(last)) => Period::At(last),
        _ => period,
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Optimal => f.pad("optimal"),
            Self::OptimalWithClosure => f.pad("optimal-with-closure"),
            Self::ExpectedTime => f.pad("expected-time"),
            Self::Fixed(period) => period.fmt(f),
            Self::Never => f.pad("never"),
        }
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
