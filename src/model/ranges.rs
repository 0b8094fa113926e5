//! What a model's intervals allow: how far each number can move, and where the facility can then go.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::{Interval, Model, ModelError, Parameter, Place};
use crate::diagnostics::ErrorKind::BadValue;
use crate::scalar::{Cleared, brief, whole};

/// The ranges of a state's row of [Q R], over one denominator.
pub(crate) struct RowRanges {
    pub low: Vec<BigInt>,
    pub high: Vec<BigInt>,
    pub denominator: BigInt,
}

impl RowRanges {
    /// What is left of the row when each chance is at its lower end.
    pub fn slack(&self) -> BigInt {
        &self.denominator - self.low.iter().sum::<BigInt>()
    }

    /// Whether some row within the ranges gives this target a chance.
    fn can_reach(&self, target: usize) -> bool {
        self.low[target].is_positive()
            || self.high[target].is_positive() && self.slack().is_positive()
    }

    /// Whether some row within the ranges gives a chance to none but these states, which are in order.
    fn can_stay_among(&self, states: &[usize]) -> bool {
        let is_avoidable = |to: usize| self.low[to].is_zero() || states.binary_search(&to).is_ok();
        let most: BigInt = states.iter().map(|&to| &self.high[to]).sum();
        (0..self.low.len()).all(is_avoidable) && most >= self.denominator
    }
}

impl Model {
    /// The same model, in which each chance of leaving a state that has no interval may be off by
    /// this share of itself. No chance goes below 0 or above 1.
    pub fn within(&self, share: &BigRational) -> Result<Self, ModelError> {
        if share.is_negative() {
            let cause = format!("a share of {} is negative", brief(share));
            return Err(BadValue.because(cause, "give one such as 5%").into());
        }
        let mut builder = self.to_builder();
        for from in 0..self.states.len() {
            for chance in self.row(from).filter(|&chance| chance != Parameter::Chance(from, from)) {
                let own = self.get(chance);
                if !own.is_zero() && !self.intervals.contains_key(&chance) {
                    let low = own - own * share;
                    let high = own + own * share;
                    let interval = Interval { low: low.max(whole(0)), high: high.min(whole(1)) };
                    builder.interval(self.place(chance), interval);
                }
            }
        }
        builder.build()
    }

    /// A number's interval. Without one it is fixed, except that a chance of staying that is not 0
    /// takes what its row leaves.
    pub(crate) fn range(&self, parameter: Parameter) -> Interval {
        let own = self.get(parameter);
        match (self.intervals.get(&parameter), parameter) {
            (Some(interval), _) => interval.clone(),
            (None, Parameter::Chance(from, to)) if from == to && !own.is_zero() => {
                Interval { low: BigRational::zero(), high: BigRational::one() }
            }
            _ => Interval { low: own.clone(), high: own.clone() },
        }
    }

    pub(crate) fn row_ranges(&self, state: usize) -> RowRanges {
        let ranges = self.row(state).map(|chance| self.range(chance)).collect_vec();
        let ends =
            ranges.iter().map(|range| &range.low).chain(ranges.iter().map(|range| &range.high));
        let Cleared { numerators: mut low, denominator } = Cleared::new(ends);
        let high = low.split_off(ranges.len());
        RowRanges { low, high, denominator }
    }

    /// The states that the facility can ever be in, for some matrices within the intervals, in order.
    pub(crate) fn possible_states(&self) -> Vec<usize> {
        let states = 0..self.states.len();
        let rows = states.clone().map(|state| self.row_ranges(state)).collect_vec();
        let first = states.filter(|&state| !self.start[state].is_zero());
        self.spread(first, |from, to| rows[from].can_reach(to))
    }

    /// A possible state from which the intervals let the facility run for ever with no event.
    pub(crate) fn state_that_may_never_fail(&self) -> Option<usize> {
        let rows = (0..self.states.len()).map(|state| self.row_ranges(state)).collect_vec();
        let mut safe = self.possible_states();
        while let Some(at) = safe.iter().position(|&state| !rows[state].can_stay_among(&safe)) {
            safe.remove(at);
        }
        safe.first().copied()
    }

    /// The numbers that have an interval of some width, in the order of a model file.
    pub(crate) fn rough_numbers(&self) -> Vec<Parameter> {
        let wide = self.intervals.iter().filter(|(_, interval)| interval.low != interval.high);
        wide.map(|(&parameter, _)| parameter).sorted().collect()
    }

    /// A number that may go further in `other` than it may here, in words, if there is one.
    pub(crate) fn narrowing_of(&self, other: &Self) -> Option<String> {
        let ours: HashMap<Place, Interval> = self.ranges().collect();
        let fixed_at_0 = Interval { low: whole(0), high: whole(0) };
        other.ranges().find_map(|(place, theirs)| {
            let ours = ours.get(&place).unwrap_or(&fixed_at_0);
            (!ours.holds(&theirs.low) || !ours.holds(&theirs.high))
                .then(|| format!("{place} is from {ours}, which does not cover {theirs}"))
        })
    }

    fn ranges(&self) -> impl Iterator<Item = (Place, Interval)> {
        self.parameters().into_iter().map(|(_, at)| (self.place(at), self.range(at)))
    }
}
