//! Looking for small models on which a statement fails.
//!
//! ```
//! use tstar::audit::{Hypothesis, Statement};
//! use tstar::search::{Search, search};
//!
//! let mut request = Search::new(Statement::Theorem2);
//! request.dropped.push(Hypothesis::EventsRising);
//! let found = search(&request, |_| {})?.counterexample.unwrap();
//! assert!(found.witness.claim.left < found.witness.claim.right);
//! # Ok::<(), tstar::search::SearchError>(())
//! ```

mod aim;
pub(crate) mod chances;
mod shrink;
mod sketch;
mod strategy;

use std::fmt;
use std::ops::RangeInclusive;

use itertools::Itertools;
use rayon::prelude::*;

use self::sketch::Sketch;
use crate::audit::{Evidence, Hypothesis, Statement, Witness};
use crate::{Model, TooMuchWork};

const MAX_STATES: usize = 8;
const MAX_EVENTS: usize = 4;
pub(crate) const MAX_HORIZON: usize = 200;
/// How many cases run in parallel between looks at the results.
const BATCH: usize = 64;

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

/// How a search ended. It serialises as `search --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Searched {
    /// How many models were tested, up to and including a counterexample.
    pub cases: usize,
    /// How many of them met the hypotheses as asked, and met the statement's premise somewhere.
    pub eligible: usize,
    /// The first counterexample, shrunk.
    pub counterexample: Option<Counterexample>,
}

/// A model on which a conclusion fails.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counterexample {
    /// The model, with the horizon within which it meets the hypotheses.
    pub model: Model,
    /// Where the conclusion fails.
    pub witness: Witness,
}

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

/// What exact arithmetic says about a model.
enum Trial {
    Ineligible,
    Survived,
    Broken(Box<Counterexample>),
}

/// Tests models until one breaks the statement's conclusion. `progress` hears how many are done.
pub fn search(request: &Search, progress: impl Fn(usize)) -> Result<Searched, SearchError> {
    request.validate()?;
    let mut eligible = 0;
    for first in (0..request.cases).step_by(BATCH) {
        let batch = first..request.cases.min(first.saturating_add(BATCH));
        let run = |case: usize| {
            let sketch = strategy::draw(request, case)?;
            Some((request.try_sketch(&sketch), sketch))
        };
        let trials: Vec<_> = batch.clone().into_par_iter().map(run).collect();
        for (case, trial) in batch.clone().zip(trials) {
            match trial {
                None | Some((Trial::Ineligible, _)) => {}
                Some((Trial::Survived, _)) => eligible += 1,
                Some((Trial::Broken(found), sketch)) => {
                    let counterexample = Some(shrink::shrink(request, sketch, *found));
                    return Ok(Searched {
                        cases: case + 1,
                        eligible: eligible + 1,
                        counterexample,
                    });
                }
            }
        }
        crate::diagnostics::interrupt::poll();
        progress(batch.end);
    }
    Ok(Searched { cases: request.cases, eligible, counterexample: None })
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

pub(crate) fn is_within(range: &RangeInclusive<usize>, most: usize) -> bool {
    !range.is_empty() && *range.start() > 0 && *range.end() <= most
}

impl Searched {
    /// Whether a counterexample was found.
    pub fn is_refuted(&self) -> bool {
        self.counterexample.is_some()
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

impl Search {
    /// A search that keeps every hypothesis, with the default settings.
    pub fn new(statement: Statement) -> Self {
        Self {
            statement,
            dropped: Vec::new(),
            cases: 10_000,
            seed: 0,
            states: 1..=5,
            events: 1..=3,
        }
    }

    fn validate(&self) -> Result<(), SearchError> {
        let assumed = self.statement.hypotheses();
        match self.dropped.iter().find(|dropped| !assumed.contains(dropped)) {
            Some(&stranger) => Err(SearchError::NotAssumed(self.statement, stranger)),
            None => require_sizes(&self.states, &self.events, self.cases),
        }
    }

    /// Whether a hypothesis should hold or fail, if the statement has it.
    fn wants(&self, hypothesis: Hypothesis) -> Option<bool> {
        self.statement
            .hypotheses()
            .contains(&hypothesis)
            .then(|| !self.dropped.contains(&hypothesis))
    }

    /// The earliest t at which a failure counts. The printed α-bound says nothing at t = 1, where
    /// P\[dr\] is undefined, so a failure there would only exploit that silence.
    fn first_fair_period(&self) -> usize {
        if self.wants(Hypothesis::AlphaBound) == Some(true) { 2 } else { 1 }
    }

    fn try_sketch(&self, sketch: &Sketch) -> Trial {
        let model = aim::aim(self, sketch)
            .and_then(|aim| sketch.chances.model(&aim.penalties, sketch.horizon).ok());
        model.map_or(Trial::Ineligible, |model| self.try_model(model))
    }

    fn try_model(&self, model: Model) -> Trial {
        let evidence = Evidence::new(&model);
        let as_wanted =
            |&assumed: &Hypothesis| Some(assumed.check(&evidence).holds) == self.wants(assumed);
        if !self.statement.hypotheses().iter().all(as_wanted) {
            return Trial::Ineligible;
        }
        let outcome = self.statement.conclude(&evidence);
        match outcome.witness {
            Some(witness) if witness.period >= self.first_fair_period() => {
                Trial::Broken(Box::new(Counterexample { model, witness }))
            }
            None if outcome.tested => Trial::Survived,
            _ => Trial::Ineligible,
        }
    }
}
