//! A gap for each result, and what that costs.

use num_rational::BigRational;
use serde::{Serialize, Serializer};

use super::evaluation::Rates;
use super::evidence::Evidence;
use crate::Model;
use crate::model::Gap;
use crate::scalar::{json, long};

/// When to come back after each result, with its exact figures for one period in the long run.
///
/// It serialises as `policy --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Policy {
    /// Each state, and the gap after a visit that finds it.
    #[serde(serialize_with = "gaps_by_name")]
    pub gaps: Vec<(String, Gap)>,
    /// The gap after an event, from which the facility begins again at the model's start.
    pub gap_after_event: Gap,
    /// The whole cost: `harm` and `cost_of_visits` together.
    #[serde(serialize_with = "json::exact")]
    pub cost: BigRational,
    /// The harm of the states, and the penalties of events.
    #[serde(serialize_with = "json::exact")]
    pub harm: BigRational,
    /// What the visits cost, with the penalties of closures.
    #[serde(serialize_with = "json::exact")]
    pub cost_of_visits: BigRational,
    /// The number of visits.
    #[serde(serialize_with = "json::exact")]
    pub visits: BigRational,
    /// Each event, and the number of them.
    #[serde(serialize_with = "numbers_by_name")]
    pub events: Vec<(String, BigRational)>,
    #[serde(skip)]
    pub(super) evidence: Option<Evidence>,
}

impl Policy {
    /// `gaps` are by result.
    pub(super) fn new(
        model: &Model,
        gaps: &[Gap],
        rates: Rates,
        evidence: Option<Evidence>,
    ) -> Self {
        Self {
            gaps: model.states().iter().cloned().zip(gaps.iter().copied()).collect(),
            gap_after_event: gaps[model.states().len()],
            cost: rates.cost,
            harm: rates.harm,
            cost_of_visits: rates.visit_cost,
            visits: rates.visits,
            events: model.events().iter().cloned().zip(rates.events).collect(),
            evidence,
        }
    }

    /// The gap after a visit that finds this state, if the model has it.
    pub fn gap_after(&self, state: &str) -> Option<Gap> {
        self.gaps.iter().find(|(name, _)| name == state).map(|&(_, gap)| gap)
    }

    /// The gap after each state, and then that after an event.
    pub(crate) fn gaps_by_result(&self) -> Vec<Gap> {
        self.gaps.iter().map(|&(_, gap)| gap).chain([self.gap_after_event]).collect()
    }
}

fn gaps_by_name<S: Serializer>(gaps: &[(String, Gap)], to: S) -> Result<S::Ok, S::Error> {
    to.collect_map(gaps.iter().map(|(state, gap)| (state, gap)))
}

fn numbers_by_name<S: Serializer>(
    named: &[(String, BigRational)],
    to: S,
) -> Result<S::Ok, S::Error> {
    to.collect_map(named.iter().map(|(name, number)| (name, long::text(number))))
}
