//! What the search of a statement is asked for.

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::audit::{Hypothesis, Statement};
use crate::search::candidate::Sizes;
use crate::search::limits::{
    DEFAULT_CASES, DEFAULT_EVENTS, DEFAULT_STATES, SearchError, require_sizes,
};

/// What to look for. It displays as the statement, and what it is taken without.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The statement whose conclusion should fail.
    pub statement: Statement,
    /// Those of its hypotheses that should fail too. The others should hold.
    pub dropped: Vec<Hypothesis>,
    /// How many models to test: 10,000 by default.
    pub cases: usize,
    /// The same seed gives the same result, on any number of threads.
    pub seed: u64,
    /// How many states a model may have: 1 to 5 by default, and at most 8.
    pub states: RangeInclusive<usize>,
    /// How many events: 1 to 3 by default, and at most 4.
    pub events: RangeInclusive<usize>,
}

impl Search {
    /// A search that keeps every hypothesis, with the default settings.
    pub fn new(statement: Statement) -> Self {
        Self {
            statement,
            dropped: Vec::new(),
            cases: DEFAULT_CASES,
            seed: 0,
            states: DEFAULT_STATES,
            events: DEFAULT_EVENTS,
        }
    }

    pub(super) fn validate(&self) -> Result<(), SearchError> {
        let assumed = self.statement.hypotheses();
        match self.dropped.iter().find(|dropped| !assumed.contains(dropped)) {
            Some(&unassumed) => Err(SearchError::NotAssumed(self.statement, unassumed)),
            None => require_sizes(&self.states, &self.events, self.cases),
        }
    }

    pub(super) fn least_sizes(&self) -> Sizes {
        Sizes { states: *self.states.start(), events: *self.events.start(), periods: 1 }
    }

    /// Whether a hypothesis should hold or fail, if the statement has it.
    pub(super) fn wants(&self, hypothesis: Hypothesis) -> Option<bool> {
        let is_assumed = self.statement.hypotheses().contains(&hypothesis);
        is_assumed.then(|| !self.dropped.contains(&hypothesis))
    }

    /// The earliest t at which a failure counts. The printed α-bound says nothing at t = 1, where
    /// P\[dr\] is undefined, so a failure there would only exploit that silence.
    pub(super) fn first_fair_period(&self) -> usize {
        if self.wants(Hypothesis::AlphaBound) == Some(true) { 2 } else { 1 }
    }
}

impl fmt::Display for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.dropped.as_slice() {
            [] => self.statement.fmt(f),
            dropped => write!(f, "{} without {}", self.statement, dropped.iter().format(" and ")),
        }
    }
}
