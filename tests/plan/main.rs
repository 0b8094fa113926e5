//! Facilities that share a capacity: the bound, the priority, the schedule and the simulation.

#[path = "../support/mod.rs"]
mod support;

mod bound;
mod certificates;
mod deadlines;
mod joint;
mod oracle;
mod priority;
mod schedule;
mod simulation;
mod true_states;

use num_traits::ToPrimitive;
use tstar::BigRational as Q;
use tstar::plan::PlannedFacility;

fn float(number: &Q) -> f64 {
    number.to_f64().unwrap()
}

fn floats(numbers: &[Q]) -> Vec<f64> {
    numbers.iter().map(float).collect()
}

/// Its place among its portfolio's sites.
fn place(facility: &PlannedFacility) -> usize {
    facility.facility.parse().unwrap()
}
