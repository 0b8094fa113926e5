//! What any search may be asked for, and its refusals.

use std::ops::RangeInclusive;

use itertools::Itertools;

use crate::TooMuchWork;
use crate::audit::{Hypothesis, Statement};

pub(crate) const MAX_STATES: usize = 8;
const MAX_EVENTS: usize = 4;
pub(crate) const MAX_HORIZON: usize = 200;

pub(crate) const DEFAULT_CASES: usize = 10_000;
pub(crate) const DEFAULT_STATES: RangeInclusive<usize> = 1..=5;
pub(crate) const DEFAULT_EVENTS: RangeInclusive<usize> = 1..=3;

/// A search that cannot be run as asked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// A hypothesis was dropped that the statement does not have.
    #[error("{0} does not assume {1}; it assumes {valid}", valid = .0.hypotheses().iter().join(", "))]
    NotAssumed(Statement, Hypothesis),
    /// The range of states is empty, or out of bounds.
    #[error("the number of states must be a range within 1 to {MAX_STATES}")]
    States,
    /// The range of events is empty, or out of bounds.
    #[error("the number of events must be a range within 1 to {MAX_EVENTS}")]
    Events,
    /// No cases were asked for.
    #[error("a search needs at least one case")]
    NoCases,
    /// A claim has no assumption of the name that was dropped.
    #[error("the claim has no assumption {name}: {remedy}")]
    #[non_exhaustive]
    NoSuchAssumption {
        /// The name that was dropped.
        name: String,
        /// Which names there are.
        remedy: String,
    },
    /// The range of horizons is empty, or out of bounds.
    #[error("the horizon must be a range within 1 to {MAX_HORIZON}")]
    Horizons,
    /// A grid has no steps or no penalties, or numbers that are out of bounds.
    #[error(
        "a grid needs 1 to 1,000,000 steps, and some penalties: \
         each at least 0, with at most nine digits above and below its line"
    )]
    Grid,
    /// There are too many models to go through, or the claim has too many instances on each.
    #[error(transparent)]
    TooMuchWork(#[from] TooMuchWork),
}

/// What every search requires of its settings.
pub(crate) fn require_sizes(
    states: &RangeInclusive<usize>,
    events: &RangeInclusive<usize>,
    cases: usize,
) -> Result<(), SearchError> {
    if !is_within(states, MAX_STATES) {
        Err(SearchError::States)
    } else if !is_within(events, MAX_EVENTS) {
        Err(SearchError::Events)
    } else if cases == 0 {
        Err(SearchError::NoCases)
    } else {
        Ok(())
    }
}

pub(crate) fn require_horizons(horizons: &RangeInclusive<usize>) -> Result<(), SearchError> {
    if is_within(horizons, MAX_HORIZON) { Ok(()) } else { Err(SearchError::Horizons) }
}

fn is_within(range: &RangeInclusive<usize>, most: usize) -> bool {
    !range.is_empty() && *range.start() > 0 && *range.end() <= most
}
