//! What the search of a claim is after, and how far a model is from it.

use super::Search;
use super::distance::Goal;
use crate::TooMuchWork;
use crate::claim::Claim;
use crate::claim::definition::Assumption;
use crate::claim::instance::Instance;
use crate::claim::model_numbers::ModelNumbers;
use crate::claim::number::Meter;
use crate::claim::quantity::Reads;
use crate::claim::survey::{WORK_PER_STEP, belief_steps};
use crate::claim::table::QuantityTable;
use crate::diagnostics::{did_you_mean, quoted};
use crate::search::SearchError;
use crate::search::candidate::{Candidate, Sizes};
use crate::search::limits::{require_horizons, require_sizes};

/// The work that one model may take: about a second.
pub(super) const WORK_PER_MODEL: u64 = 1_000_000_000;

/// A claim and a request that have been checked against each other, as goals to climb towards.
pub(super) struct Objective<'a> {
    pub claim: &'a Claim,
    pub request: &'a Search,
    /// For each assumption: that it holds, or if it is dropped, that it fails.
    conditions: Vec<Goal>,
    /// That the conclusion fails.
    pub refutation: Goal,
    /// That the conclusion is at least not vacuous.
    pub premise: Goal,
}

/// How far one model is from meeting all the conditions, and from one more goal.
#[derive(Clone, Copy)]
pub(super) struct Distances {
    pub to_conditions: f64,
    pub to_target: f64,
}

/// Some of a claim's assumptions, with one bit for each. It has at most 100.
#[derive(Clone, Copy)]
pub(super) struct AssumptionSet(u128);

impl<'a> Objective<'a> {
    pub fn new(claim: &'a Claim, request: &'a Search) -> Result<Self, SearchError> {
        require_known_names(claim, &request.dropped)?;
        require_sizes(&request.states, &request.events, request.cases)?;
        if let Some(horizons) = &request.horizons {
            require_horizons(horizons)?;
        }
        let conditions = claim.assumptions.iter().map(|assumption| {
            if request.dropped.contains(&assumption.name) {
                Goal::breaking(&assumption.formula)
            } else {
                Goal::meeting(&assumption.formula)
            }
        });
        let objective = Self {
            claim,
            request,
            conditions: conditions.collect(),
            refutation: Goal::breaking(&claim.conclusion),
            premise: Goal::meeting(&claim.conclusion.clone().not_vacuous()),
        };
        let least_work = WORK_PER_STEP * objective.steps(objective.least_sizes());
        if least_work > WORK_PER_MODEL as f64 {
            return Err(past_the_work_limit().into());
        }
        Ok(objective)
    }

    pub fn drops(&self, assumption: &Assumption) -> bool {
        self.request.dropped.contains(&assumption.name)
    }

    /// Whether the claim depends on a part of the model. There is no use in varying the others.
    pub fn reads(&self, part: Reads) -> bool {
        self.claim.survey.reads.has(part)
    }

    pub fn least_sizes(&self) -> Sizes {
        Sizes {
            states: *self.request.states.start(),
            events: *self.request.events.start(),
            periods: self.request.horizons.as_ref().map_or(1, |horizons| *horizons.start()),
        }
    }

    /// The steps in evaluating the claim once, with the beliefs that it needs.
    pub fn steps(&self, sizes: Sizes) -> f64 {
        self.claim.steps(sizes) + belief_steps(sizes)
    }

    pub fn distances(&self, candidate: &Candidate, target: &Goal) -> Distances {
        self.in_floats(candidate, |instance| Distances {
            to_conditions: self.conditions.iter().map(|goal| goal.distance(instance)).sum(),
            to_target: target.distance(instance),
        })
    }

    /// 0 if the model seems to be a counterexample, and infinite if no change of its numbers helps.
    pub fn distance_to_counterexample(&self, candidate: &Candidate) -> f64 {
        let distances = self.distances(candidate, &self.refutation);
        distances.to_conditions + distances.to_target
    }

    /// The assumptions that seem not to be as asked.
    pub fn unmet_in_floats(&self, candidate: &Candidate) -> AssumptionSet {
        self.in_floats(candidate, |instance| {
            AssumptionSet::of(self.conditions.iter().map(|goal| goal.distance(instance) > 0.0))
        })
    }

    fn in_floats<T>(&self, candidate: &Candidate, measure: impl FnOnce(&Instance<f64>) -> T) -> T {
        let numbers = ModelNumbers::of_candidate(candidate);
        // Floats are not metered, so this never runs out.
        let meter = Meter::new(0);
        let table = QuantityTable::new(&numbers, candidate.horizon, &meter);
        measure(&Instance::new(&table, &self.claim.survey))
    }
}

impl AssumptionSet {
    /// From whether each assumption belongs, in the claim's order.
    pub fn of(belongs: impl Iterator<Item = bool>) -> Self {
        Self(belongs.enumerate().fold(0, |set, (at, belongs)| set | u128::from(belongs) << at))
    }

    pub fn contains(self, at: usize) -> bool {
        self.0 & (1 << at) != 0
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

fn require_known_names(claim: &Claim, dropped: &[String]) -> Result<(), SearchError> {
    let known: Vec<_> = claim.assumptions.iter().map(|assumption| &assumption.name).collect();
    match dropped.iter().find(|name| !known.contains(name)) {
        Some(unknown) => Err(SearchError::NoSuchAssumption {
            name: quoted(unknown),
            remedy: did_you_mean(unknown, known),
        }),
        None => Ok(()),
    }
}

pub(super) fn past_the_work_limit() -> TooMuchWork {
    let cause = "the claim takes more than the limit of about a second on one model: \
                 give it fewer variables or factors, or search smaller models";
    TooMuchWork::new(cause.to_owned())
}
