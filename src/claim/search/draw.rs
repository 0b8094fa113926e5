//! Drawing models at random, with the kinds of order that assumptions tend to ask for.

use std::ops::RangeInclusive;

use rand::RngExt;

use super::objective::Objective;
use crate::claim::quantity::Reads;
use crate::scalar::simplest_between;
use crate::search::candidate::{Candidate, Fraction, Sizes};
use crate::search::chances::Chances;
use crate::search::limits::MAX_HORIZON;
use crate::search::random::{MatrixTraits, Random, draw_rows, draw_start, pick};

/// Grids of decimals are listed more than once, since they are the easiest to read.
const GRIDS: [u32; 12] = [2, 3, 4, 5, 6, 8, 10, 10, 12, 20, 20, 100];
pub(super) const FINEST_GRID: u32 = 1_000_000;
/// Early cases are small, so that what is found first is easy to read: after so many, one more state.
const CASES_FOR_A_STATE: usize = 48;
/// Sizes at which one evaluation takes more steps are passed over, if there are others.
const AFFORDABLE_STEPS: f64 = 200_000.0;
/// How many sizes a case may try.
const TRIES: usize = 16;

// How often a model has each trait. None is certain or rare, since a claim may need either side.
const MIXED_START: f64 = 0.3;
const CAN_CLOSE: f64 = 0.8;
const LATER_CLOSES_MORE: f64 = 0.7;
const CLOSURE_COSTS: f64 = 0.7;
const ONLY_WORSENS: f64 = 0.6;
const ONLY_TO_NEIGHBOURS: f64 = 0.3;
const STICKY: f64 = 0.3;
const LATER_IS_RISKIER: f64 = 0.6;
/// How often a penalty is one of the claim's own numbers.
const MENTIONED_PENALTY: f64 = 0.15;

/// A model for a case. Its sizes are, if possible, ones at which the claim could fail.
pub(super) fn for_case(objective: &Objective, case: usize, random: &mut Random) -> Candidate {
    let mut drawn = of_sizes(objective, objective.least_sizes(), random);
    for tried in 0..TRIES {
        // A claim may speak of a later state, so every second try allows one more.
        let most_states = 2 + case / CASES_FOR_A_STATE + tried / 2;
        let sizes = draw_sizes(objective, most_states, random);
        if objective.steps(sizes) <= AFFORDABLE_STEPS {
            drawn = of_sizes(objective, sizes, random);
            if objective.distance_to_counterexample(&drawn).is_finite() {
                break;
            }
        }
    }
    drawn
}

/// The parts of the model that the claim does not read are left as plain as can be.
pub(super) fn of_sizes(objective: &Objective, sizes: Sizes, random: &mut Random) -> Candidate {
    let grid = draw_grid(objective, random);
    let is_mixed = objective.reads(Reads::START) && random.random_bool(MIXED_START);
    let start = draw_start(sizes.states, grid, is_mixed, random);
    let closure = draw_closure_chances(objective, sizes.states, grid, random);
    let penalties = draw_penalties(objective, sizes.events, random);
    let traits = MatrixTraits {
        only_worsens: random.random_bool(ONLY_WORSENS),
        only_to_neighbours: random.random_bool(ONLY_TO_NEIGHBOURS),
        is_sticky: random.random_bool(STICKY),
        later_is_riskier: random.random_bool(LATER_IS_RISKIER),
        worst_risk_tenths: 1..=10,
    };
    let rows = draw_rows(sizes, grid, &traits, random);
    Candidate { chances: Chances { grid, rows, start, closure }, penalties, horizon: sizes.periods }
}

fn draw_sizes(objective: &Objective, most_states: usize, random: &mut Random) -> Sizes {
    let request = objective.request;
    let mut least = *request.states.start();
    let most = most_states.clamp(least, *request.states.end());
    // With one state nothing changes over time, so that is drawn less often.
    if random.random_bool(0.75) {
        least = 2.clamp(least, most);
    }
    Sizes {
        states: random.random_range(least..=most),
        events: lesser_of_two(request.events.clone(), random),
        periods: draw_horizon(objective, random),
    }
}

fn draw_horizon(objective: &Objective, random: &mut Random) -> usize {
    if let Some(horizons) = &objective.request.horizons {
        return random.random_range(horizons.clone());
    }
    if !objective.reads(Reads::PERIODS) {
        return 1;
    }
    // The usual horizons already pass the periods up to 4.
    let late_period = mentioned_number(objective, random)
        .filter(|&number| number.fract() == 0.0 && 4.0 < number && number < MAX_HORIZON as f64);
    // In 16 draws, one is very short, one is long, and six go just past a period that is mentioned.
    match (random.random_range(0..16), late_period) {
        (0, _) => random.random_range(1..=2),
        (1, _) => lesser_of_two(8..=40, random),
        (2..8, Some(period)) => MAX_HORIZON.min(period as usize + random.random_range(1..=3)),
        _ => lesser_of_two(3..=7, random),
    }
}

/// Half the time, one on which the claim's own numbers lie.
fn draw_grid(objective: &Objective, random: &mut Random) -> u32 {
    let plain = pick(&GRIDS, random);
    if random.random_bool(0.5) {
        return plain;
    }
    objective.claim.survey.denominators.iter().fold(plain, |grid, &denominator| {
        let common = u32::try_from(num_integer::lcm(u64::from(grid), denominator.into())).ok();
        common.filter(|common| (1..=FINEST_GRID).contains(common)).unwrap_or(grid)
    })
}

fn draw_closure_chances(
    objective: &Objective,
    states: usize,
    grid: u32,
    random: &mut Random,
) -> Vec<u32> {
    let mut chances = vec![0; states];
    if objective.reads(Reads::CLOSURE_CHANCES) && random.random_bool(CAN_CLOSE) {
        chances.fill_with(|| random.random_range(0..=grid));
        if random.random_bool(LATER_CLOSES_MORE) {
            chances.sort_unstable();
        }
    }
    chances
}

/// Those of the events, and then c̃.
fn draw_penalties(objective: &Objective, events: usize, random: &mut Random) -> Vec<Fraction> {
    let mut penalties = vec![Fraction::from(1); events];
    if objective.reads(Reads::PENALTIES) {
        penalties.fill_with(|| draw_penalty(objective, random));
    }
    let closure_costs =
        objective.reads(Reads::CLOSURE_PENALTY) && random.random_bool(CLOSURE_COSTS);
    penalties.push(if closure_costs { draw_penalty(objective, random) } else { Fraction::from(0) });
    penalties
}

fn draw_penalty(objective: &Objective, random: &mut Random) -> Fraction {
    let mentioned = mentioned_number(objective, random);
    match mentioned.filter(|_| random.random_bool(MENTIONED_PENALTY)) {
        // The slack only undoes its rounding to a float.
        Some(number) => simplest_around(number, 1e-12),
        // A short number from about 1/3 to 32, evenly on a logarithmic scale.
        None => simplest_around(random.random_range(-1.5..5.0f64).exp2(), 0.3),
    }
}

/// The simplest fraction that differs from `size` by at most the share `slack`.
fn simplest_around(size: f64, slack: f64) -> Fraction {
    simplest_between(size * (1.0 - slack), size * (1.0 + slack)).unwrap_or_default()
}

/// One of the numbers in the claim, if it has any.
fn mentioned_number(objective: &Objective, random: &mut Random) -> Option<f64> {
    let constants = &objective.claim.survey.constants;
    constants.get(random.random_range(0..constants.len().max(1))).copied()
}

/// A draw that leans to the low end of the range.
fn lesser_of_two(range: RangeInclusive<usize>, random: &mut Random) -> usize {
    let one = random.random_range(range.clone());
    let other = random.random_range(range);
    one.min(other)
}
