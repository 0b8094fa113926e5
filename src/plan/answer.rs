//! A plan, with its bound and the case for it.

use num_rational::BigRational;
use serde::Serialize;

use super::bound::KindProof;
use super::choice::Reason;
use super::layout::{Placing, PlannedPeriod};
use super::simulation::Simulated;
use crate::portfolio::roster::Roster;
use crate::scalar::{json, to_float};

/// Who is visited in each period. Only the first is firm: later ones depend on what is found.
///
/// It serialises as `plan --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The effort that one period has.
    pub capacity: BigRational,
    /// No plan that keeps within the capacity and the limits on gaps costs less a period, in the long
    /// run. This is proved, of the model.
    pub bound: BigRational,
    /// How fast the bound falls as the capacity rises. One more unit lowers it by at most this.
    pub price: BigRational,
    /// The periods, from now on.
    pub periods: Vec<PlannedPeriod>,
    /// What some rules cost in simulation, with the plan's own first. It is empty if none was run.
    pub rules: Vec<Simulated>,
    /// The periods that each rule was simulated for.
    pub runs: usize,
    /// The bound at some other capacities, in order.
    pub capacities: Vec<CapacityBound>,
    pub(crate) roster: Roster,
    /// The most of the capacity that whole visits can add up to.
    pub(crate) usable: BigRational,
    /// Capacities, and about the bound at each, for drawing.
    pub(crate) curve: Vec<(f64, f64)>,
    pub(super) placings: Vec<Placing>,
    /// By kind.
    pub(super) proofs: Vec<KindProof>,
}

/// No plan within this capacity costs less a period than this bound.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct CapacityBound {
    /// The effort that one period has.
    #[serde(serialize_with = "json::exact")]
    pub capacity: BigRational,
    /// The bound.
    #[serde(serialize_with = "json::exact")]
    pub bound: BigRational,
}

/// One facility's place in a plan. Periods count from 0, which is now.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PlannedFacility<'a> {
    /// Its identifier.
    pub facility: &'a str,
    /// Its name, or else nothing.
    pub name: &'a str,
    /// The state in which it was last found, unless it has had no visit.
    pub state: Option<&'a str>,
    /// The whole periods since then.
    pub elapsed: Option<usize>,
    /// The period of its next visit, unless that is beyond the plan.
    pub period: Option<usize>,
    /// Why it is then.
    pub reason: Option<Reason>,
    /// The last period in which it may be visited, if there is one. It is 0 if that has passed.
    pub deadline: Option<usize>,
    /// Whether the plan does not reach it by then.
    pub is_late: bool,
    /// What a visit now gains over the best later one, for each unit of effort, and after the price of
    /// that. There is none where no later visit is allowed.
    pub priority: Option<f64>,
    /// The effort of its visit.
    pub effort: f64,
    /// Its cells in the register's other columns.
    pub attributes: &'a [String],
}

impl Plan {
    /// The facilities, in the order of their visits. Those beyond the plan follow, the most urgent first.
    pub fn facilities(&self) -> impl ExactSizeIterator<Item = PlannedFacility<'_>> + Clone {
        self.placings.iter().map(|placing| self.facility(placing))
    }

    /// How many facilities the plan cannot reach by their deadline.
    pub fn late(&self) -> usize {
        self.placings.iter().filter(|placing| self.is_late(placing)).count()
    }

    /// The headings of the register's columns that each facility carries.
    pub fn attributes(&self) -> &[String] {
        &self.roster.attributes
    }

    /// The year, month and day on which the period of a facility's visit begins.
    pub fn date_of(&self, facility: &PlannedFacility) -> Option<(i16, i8, i8)> {
        self.periods.get(facility.period?)?.date
    }

    fn facility(&self, placing: &Placing) -> PlannedFacility<'_> {
        let site = &self.roster.sites[placing.site];
        let may_wait = placing.periods_left.is_none_or(|left| left > 0);
        PlannedFacility {
            facility: &site.facility,
            name: &site.name,
            state: site.last.map(|last| self.roster.model.states()[last.state].as_str()),
            elapsed: site.last.map(|last| last.elapsed),
            period: placing.visit.map(|(period, _)| period),
            reason: placing.visit.map(|(_, reason)| reason),
            deadline: deadline_of(placing),
            is_late: self.is_late(placing),
            priority: may_wait.then_some(placing.priority),
            effort: to_float(&self.roster.kinds[site.kind].effort),
            attributes: &site.attributes,
        }
    }

    fn is_late(&self, placing: &Placing) -> bool {
        let earliest = placing.visit.map_or(self.periods.len(), |(period, _)| period);
        deadline_of(placing).is_some_and(|deadline| deadline < earliest)
    }
}

fn deadline_of(placing: &Placing) -> Option<usize> {
    placing.periods_left.map(|left| left.max(0) as usize)
}
