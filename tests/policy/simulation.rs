//! One facility's true states, period by period. It shares no formula with the solver or the oracle.

use itertools::Itertools;
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Draw;
use tstar::formats::to_toml;
use tstar::policy::{Gap, Policy, best};
use tstar::{BigRational as Q, Model};

use crate::no_limit::floats;
use crate::support::repeating::{Dice, coarse_with_no_limit, with_few_gaps};
use crate::support::visits::{COST_OF_VISITS, Chain, HARM, VISITS};
use crate::support::{dice, fixture, for_all, seeds};
use crate::{figures, gaps_by_result};

const BATCHES: usize = 30;

fn lottery(chances: &[Q]) -> WeightedIndex<f64> {
    WeightedIndex::new(floats(chances)).unwrap()
}

/// The figures for one period, in each batch of so many periods.
fn simulate(model: &Model, gaps: &[Gap], periods: usize, draw: &mut Draw) -> Vec<Vec<f64>> {
    let states = model.states().len();
    let rows = model.transitions().iter().zip(model.event_chances());
    let moves = rows.map(|(moves, events)| lottery(&[moves, &events[..]].concat())).collect_vec();
    let repairs = model.after().iter().map(|row| lottery(row)).collect_vec();
    let start = lottery(model.start());
    let [harm, penalties, closures] =
        [&model.harm(), model.penalties(), model.closure_chances()].map(floats);
    let fees = floats(&[model.visit_cost().clone(), model.closure_penalty().clone()]);

    let mut state = draw.sample(&start);
    let mut last_result = states;
    let mut waited = 0;
    let mut batches = vec![vec![0.0; VISITS + 1 + penalties.len()]; BATCHES];
    for period in 0..BATCHES * periods {
        let totals = &mut batches[period / periods];
        totals[HARM] += harm[state];
        state = draw.sample(&moves[state]);
        waited += 1;
        if let Some(event) = state.checked_sub(states) {
            totals[HARM] += penalties[event];
            totals[VISITS + 1 + event] += 1.0;
            last_result = states;
            state = draw.sample(&start);
            waited = 0;
        } else if gaps[last_result] == Gap::Periods(waited) {
            let is_closed = draw.random_bool(closures[state]);
            totals[COST_OF_VISITS] += fees[0] + if is_closed { fees[1] } else { 0.0 };
            totals[VISITS] += 1.0;
            last_result = state;
            state = draw.sample(&repairs[state]);
            waited = 0;
        }
    }
    batches.iter_mut().flatten().for_each(|total| *total /= periods as f64);
    batches
}

/// Asserts that each figure is within five standard errors.
fn assert_simulation_agrees(model: &Model, policy: &Policy, periods: usize, seed: u64) {
    let draw = &mut Draw::seed_from_u64(seed);
    // The first batch lets the facility forget its start.
    let batches = simulate(model, &gaps_by_result(policy), periods, draw).split_off(1);
    let count = batches.len() as f64;
    for (figure, exact) in floats(&figures(policy)).into_iter().enumerate() {
        let sample = || batches.iter().map(|batch| batch[figure]);
        let mean = sample().sum::<f64>() / count;
        let variance = sample().map(|x| (x - mean).powi(2)).sum::<f64>() / (count - 1.0);
        // Where nothing is left to chance, the run may still end within a cycle.
        let error = (variance / count).sqrt() + exact / (count * periods as f64);
        assert!((mean - exact).abs() <= 5.0 * error, "{mean} for {exact}\n{}", to_toml(model));
    }
}

#[test]
fn a_simulated_facility_has_the_repeating_models_figures() {
    let model = fixture("repeating");
    assert_simulation_agrees(&model, &best(&model).unwrap(), 30_000, 1);
}

#[test]
fn simulated_facilities_have_the_figures_of_generated_models() {
    let coverage = for_all(40, seeds(), |seed, coverage| {
        let dice = &mut dice(seed);
        let model =
            if dice.one_in(2) { with_few_gaps(dice) } else { coarse_with_no_limit(dice, 4) };
        // One run shows only one class.
        let has_one_class = |policy: &Policy| {
            Chain::of(&model, &gaps_by_result(policy)).closed_classes().len() == 1
        };
        let policy = best(&model).ok().filter(has_one_class);
        coverage.count("simulated", policy.is_some());
        if let Some(policy) = policy {
            assert_simulation_agrees(&model, &policy, 2000, seed);
        }
    });
    coverage.require("simulated", 75);
}
