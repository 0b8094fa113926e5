//! Drawing models whose shape suits the hypotheses that are kept and those that are dropped.

use rand::RngExt;

use super::Search;
use super::aim::{Aimed, aim};
use crate::audit::Hypothesis;
use crate::search::candidate::{Candidate, Fraction, Sizes};
use crate::search::chances::Chances;
use crate::search::random::{MatrixTraits, Random, draw_rows, draw_start, pick};

/// How many models a case may look at. Looking is in floats, and far cheaper than an exact test.
const DRAWS: usize = 24;
/// Grids of decimals are listed more than once, since they are the easiest to read.
const GRIDS: [u32; 12] = [2, 3, 4, 5, 6, 8, 10, 10, 12, 20, 20, 20];
/// How often the start is spread over the states.
const MIXED_START: f64 = 0.25;
/// The largest weight of an event's penalty beside the others'.
const MAX_WEIGHT: u64 = 4;

/// The model for one case: the first drawn that promises to break the conclusion, or else the
/// first that can meet the hypotheses.
pub(super) fn draw_aimed(request: &Search, case: usize, random: &mut Random) -> Option<Candidate> {
    let mut first_near_miss = None;
    for _ in 0..DRAWS {
        let sizes = draw_sizes(request, case, random);
        let drawn = draw_model(request, sizes, random);
        match aim(request, drawn, random) {
            Some(Aimed::Promising(model)) => return Some(model),
            Some(Aimed::NearMiss(model)) => first_near_miss = first_near_miss.or(Some(model)),
            None => {}
        }
    }
    first_near_miss
}

fn draw_sizes(request: &Search, case: usize, random: &mut Random) -> Sizes {
    // Early cases are kept small, so that what is found first is easy to read.
    let preferred = match case {
        0..200 => 2,
        200..1000 => 3,
        _ => usize::MAX,
    };
    let least = *request.states.start();
    let most = preferred.clamp(least, *request.states.end());
    Sizes {
        states: random.random_range(least..=most),
        events: random.random_range(request.events.clone()),
        // Two scores in a row take three periods.
        periods: random.random_range(3..=7),
    }
}

/// Its penalties are only proportions, for [`aim`] to scale.
fn draw_model(request: &Search, sizes: Sizes, random: &mut Random) -> Candidate {
    let grid = pick(&GRIDS, random);
    let traits = MatrixTraits {
        only_worsens: random.random_bool(chance_of_only_worsening(request)),
        only_to_neighbours: false,
        is_sticky: false,
        later_is_riskier: random.random_bool(chance_of_order(request, Hypothesis::EventsRising)),
        // Events are common enough to matter, and never certain.
        worst_risk_tenths: 2..=8,
    };
    let rows = draw_rows(sizes, grid, &traits, random);
    let start = draw_start(sizes.states, grid, random.random_bool(MIXED_START), random);
    let mut closure: Vec<_> = (0..sizes.states).map(|_| random.random_range(0..=grid)).collect();
    if random.random_bool(chance_of_order(request, Hypothesis::ClosureRising)) {
        closure.sort_unstable();
    }
    let mut penalties: Vec<Fraction> =
        (0..sizes.events).map(|_| random.random_range(1..=MAX_WEIGHT).into()).collect();
    penalties.push(Fraction::from(0));
    Candidate { chances: Chances { grid, rows, start, closure }, penalties, horizon: sizes.periods }
}

/// Where a statement says nothing of recovery, most models still have none: it upsets the order
/// that the other hypotheses ask for.
fn chance_of_only_worsening(request: &Search) -> f64 {
    match request.wants(Hypothesis::NoRecovery) {
        Some(true) => 1.0,
        Some(false) => 0.0,
        None => 0.8,
    }
}

/// A sequence tends to rise when worse states have higher chances. So they mostly do if its
/// hypothesis is kept, and mostly need not if it is dropped.
fn chance_of_order(request: &Search, hypothesis: Hypothesis) -> f64 {
    match request.wants(hypothesis) {
        Some(true) => 0.9,
        Some(false) => 0.2,
        None => 0.5,
    }
}
