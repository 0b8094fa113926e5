//! A facility's own numbers for visits that repeat, which a plan uses and a ranking does not.

use itertools::chain;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::override_values::OverrideValues;
use super::overrides::Faults;
use super::roster::Kind;
use crate::Model;
use crate::diagnostics::ErrorKind::BadValue;
use crate::diagnostics::Problem;
use crate::model::{GapLimits, MAX_GAP, Place};
use crate::scalar::{Compact, whole};

/// The value of `max_gap` that stands for no limit. No cell may have it.
const NO_LIMIT: usize = 0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum VisitKey {
    Cost,
    /// Of the state at this position.
    Harm(usize),
    MinGap,
    MaxGap,
    Effort,
}

impl VisitKey {
    /// Each of a model's, with its plainest heading.
    pub fn all(model: &Model) -> impl Iterator<Item = (String, Self)> {
        let plain = [
            ("cost", Self::Cost),
            ("min_gap", Self::MinGap),
            ("max_gap", Self::MaxGap),
            ("effort", Self::Effort),
        ];
        let states = model.states().iter().enumerate();
        chain(
            plain.map(|(heading, key)| (heading.to_owned(), key)),
            states.map(|(at, state)| (format!("harm.{state}"), Self::Harm(at))),
        )
    }

    pub fn in_words(self, model: &Model) -> String {
        match self {
            Self::Cost => Place::VisitCost.to_string(),
            Self::Harm(state) => Place::Harm(model.states()[state].clone()).to_string(),
            Self::MinGap => "the shortest gap".to_owned(),
            Self::MaxGap => "the longest gap".to_owned(),
            Self::Effort => "the effort of a visit".to_owned(),
        }
    }

    /// The value for a facility that has none of its own.
    pub fn usual(self, model: &Model) -> BigRational {
        match self {
            Self::Cost => model.visit_cost().clone(),
            Self::Harm(state) => model.harm().swap_remove(state),
            Self::MinGap => whole(model.min_gap()),
            Self::MaxGap => whole(model.max_gap().unwrap_or(NO_LIMIT)),
            Self::Effort => whole(1),
        }
    }

    /// Refuses a value with a cause that follows its cell, such as "is negative".
    pub fn check(self, value: &Compact) -> Result<(), Box<Problem>> {
        let is_negative = matches!(value, Compact::Long(_, exact) if exact.is_negative());
        let is_gap = value.whole().is_some_and(|gap| (1..=MAX_GAP).contains(&gap));
        match self {
            Self::MinGap | Self::MaxGap if !is_gap => Err(BadValue.because(
                format!("is not a whole number from 1 to {MAX_GAP}"),
                "count it in periods, or leave it blank to keep the model's own",
            )),
            Self::Effort if is_negative || value.whole() == Some(0) => Err(BadValue.because(
                "is not above 0",
                "give the share of the capacity that a visit takes, or leave it blank for 1",
            )),
            _ if is_negative => Err(BadValue.because(
                "is negative",
                "costs and harms are 0 or more: a cost of 2 is a loss of 2",
            )),
            _ => Ok(()),
        }
    }

    /// Puts in a value that [`check`](Self::check) has passed, or the usual one.
    pub fn apply(self, value: BigRational, kind: &mut Kind) {
        let periods = || value.to_usize().filter(|&gap| gap != NO_LIMIT);
        let model = &mut kind.model;
        match self {
            Self::Cost => model.set_visit_cost(value),
            Self::Harm(state) => model.set_harm(state, value),
            Self::MinGap => {
                model.set_gaps(GapLimits { min: periods().unwrap_or(1), max: model.max_gap() });
            }
            Self::MaxGap => model.set_gaps(GapLimits { min: model.min_gap(), max: periods() }),
            Self::Effort => kind.effort = value,
        }
    }
}

/// Finds the rows whose shortest gap is above their longest. There are `values` for each of `keys`.
pub(super) fn check_gaps<'a>(
    keys: &[VisitKey],
    values: &[OverrideValues],
    model_of: impl Fn(usize) -> &'a Model,
    faults: &mut Faults,
) {
    let own = |wanted: VisitKey| keys.iter().position(|&key| key == wanted).map(|at| &values[at]);
    let [shortest, longest] = [VisitKey::MinGap, VisitKey::MaxGap].map(own);
    let rows = shortest.or(longest).map_or(0, |gaps| gaps.floats.len());
    let limits = (0..rows).map(|row| {
        let model = model_of(row);
        let min = shortest.map_or(model.min_gap(), |gaps| gaps.floats[row] as usize);
        let max = longest.map_or(model.max_gap(), |gaps| Some(gaps.floats[row] as usize));
        GapLimits { min, max: max.filter(|&max| max != NO_LIMIT) }
    });
    for (row, limits) in limits.enumerate().filter(|(_, limits)| !limits.allow(limits.min)) {
        let cause = format!(
            "this facility's `min_gap` is {}, which is above its `max_gap` of {}",
            limits.min,
            limits.longest()
        );
        let remedy = "lower the one, or raise the other; one that is not given is the model's own";
        faults.push((row, BadValue.because(cause, remedy)));
    }
}
