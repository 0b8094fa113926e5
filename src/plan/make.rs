//! The steps of making a plan, in order.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Signed;

use super::answer::{CapacityBound, Plan};
use super::bound::Bound;
use super::error::PlanError;
use super::fleet::Fleet;
use super::layout::Layout;
use super::options::{MAX_PERIODS, MAX_RUNS, PlanOptions};
use super::price::{Prices, SLACK, least_effort};
use super::priority::Priorities;
use super::room::Room;
use super::simulation::Simulation;
use crate::diagnostics::Progress;
use crate::portfolio::roster::Roster;
use crate::scalar::{Scalar, to_float};

/// The price is sought until no other could raise the bound by this share: as far as floats go for the
/// plan's own capacity, since the price is shown, and well within a millionth for the others.
const OWN_TOLERANCE: f64 = 1e-14;
const OTHERS_TOLERANCE: f64 = 1e-7;
/// The other capacities, as multiples of the plan's own.
const OTHER_CAPACITIES: [f64; 5] = [0.5, 0.75, 1.25, 1.5, 2.0];

impl Plan {
    /// Plans the coming periods, proves the bound, and simulates some rules.
    pub fn new(roster: Roster, options: &PlanOptions) -> Result<Self, PlanError> {
        let roster = roster.without_unused_kinds();
        let PlanOptions { capacity, progress, .. } = options;
        let periods = options.periods.unwrap_or_else(|| roster.calendar.period.in_a_year());
        if !(1..=MAX_PERIODS).contains(&periods) || options.runs > Some(MAX_RUNS) {
            return Err(PlanError::OutOfRange);
        }
        require_room_for_each(&roster, capacity)?;
        let fleet = Fleet::of(&roster)?;
        let units = fleet.unit.within(capacity);
        let least = least_units(&fleet, units)?;

        let others = other_capacities(&fleet, units, least);
        progress
            .begin("bounds on kinds of facility", (fleet.kinds.len() * (others.len() + 1)) as u64);
        let mut prices = Prices::new(&fleet)?;
        let bound = bound_at(&fleet, &mut prices, capacity, OWN_TOLERANCE, progress)?;
        let other_bounds = others.into_iter().map(|capacity| {
            let bound = bound_at(&fleet, &mut prices, &capacity, OTHERS_TOLERANCE, progress)?.value;
            Ok(CapacityBound { capacity, bound })
        });
        let capacities = other_bounds.try_collect()?;

        let priorities = Priorities::of(&fleet, to_float(&bound.price), &bound.estimates, periods)?;
        let room = Room::of(&fleet, units, periods);
        let layout = Layout::of(&fleet, &priorities, room, periods, progress);
        let simulation = (options.runs != Some(0))
            .then(|| Simulation::new(&fleet, &priorities, &bound.estimates, room, options.runs));
        Ok(Self {
            capacity: capacity.clone(),
            bound: bound.value,
            price: bound.price,
            periods: layout.periods,
            rules: simulation
                .iter()
                .flat_map(|simulation| simulation.run(options.seed, progress))
                .collect(),
            runs: simulation.map_or(0, |simulation| simulation.runs),
            capacities,
            usable: fleet.unit.times(units),
            curve: prices.curve(),
            placings: layout.placings,
            proofs: bound.proofs,
            roster,
        })
    }
}

fn require_room_for_each(roster: &Roster, capacity: &BigRational) -> Result<(), PlanError> {
    if roster.sites.is_empty() {
        return Err(PlanError::NoFacilities);
    }
    if !capacity.is_positive() {
        return Err(PlanError::NoCapacity(capacity.clone().into()));
    }
    let is_too_much =
        roster.kinds.iter().map(|kind| kind.effort.compare(capacity).is_gt()).collect_vec();
    match roster.sites.iter().find(|site| is_too_much[site.kind]) {
        Some(site) => Err(PlanError::EffortAboveCapacity {
            facility: site.facility.clone(),
            effort: roster.kinds[site.kind].effort.clone().into(),
        }),
        None => Ok(()),
    }
}

/// The fewest units with which there can be a plan, unless the capacity's are fewer.
fn least_units(fleet: &Fleet, units: f64) -> Result<f64, PlanError> {
    let need = least_effort(fleet)?;
    let for_deadlines = (need / to_float(fleet.unit.size()) / (1.0 + SLACK)).ceil();
    if for_deadlines > units {
        return Err(PlanError::DeadlinesExceedCapacity {
            need,
            least: fleet.unit.times(for_deadlines).into(),
        });
    }
    Ok(fleet.kinds.iter().map(|kind| kind.units).fold(for_deadlines, f64::max))
}

/// Each is rounded away from the plan's own to whole units, and is at least the `least`.
fn other_capacities(fleet: &Fleet, units: f64, least: f64) -> Vec<BigRational> {
    let rounded = |times: f64| {
        if times < 1.0 { (times * units).floor().max(least) } else { (times * units).ceil() }
    };
    let others = OTHER_CAPACITIES.into_iter().map(rounded).dedup().filter(|&other| other != units);
    others.map(|other| fleet.unit.times(other)).collect()
}

fn bound_at(
    fleet: &Fleet,
    prices: &mut Prices,
    capacity: &BigRational,
    tolerance: f64,
    progress: &Progress,
) -> Result<Bound, PlanError> {
    let sample = prices.best_for(to_float(capacity), tolerance)?;
    Bound::at(fleet, &sample, capacity, progress)
}
