//! Drawing sketches whose shape suits the hypotheses that are kept and those that are dropped.

use proptest::bool::weighted;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::strategy::ValueTree;
use proptest::test_runner::{RngAlgorithm, TestRng, TestRunner};

use super::Search;
use super::aim::aim;
use super::chances::{Chances, apportion, fill_row};
use super::sketch::Sketch;
use crate::audit::Hypothesis;

/// How many sketches a case may look at. Looking is in floats, and far cheaper than an exact test.
const DRAWS: usize = 24;
/// Early cases are kept small, so that what is found first is easy to read.
const SMALL_CASES: [(usize, usize); 2] = [(200, 2), (1000, 3)];

/// The sketch for one case: the first drawn that promises to break the conclusion, or else the
/// first that can meet the hypotheses.
pub(super) fn draw(request: &Search, case: usize) -> Option<Sketch> {
    let seed = [request.seed, case as u64, 0, 0].map(u64::to_le_bytes).concat();
    let rng = TestRng::from_seed(RngAlgorithm::ChaCha, &seed);
    let mut runner = TestRunner::new_with_rng(ProptestConfig::default(), rng);
    let most_states = SMALL_CASES
        .iter()
        .find(|(until, _)| case < *until)
        .map_or(usize::MAX, |(_, states)| *states);
    let sizes = (
        *request.states.start()..=most_states.clamp(*request.states.start(), *request.states.end()),
        request.events.clone(),
    );

    let mut fallback = None;
    for _ in 0..DRAWS {
        let (states, events) = sizes.new_tree(&mut runner).ok()?.current();
        let sketch = sketches(request, states, events).new_tree(&mut runner).ok()?.current();
        match aim(request, &sketch) {
            Some(aim) if aim.promising => return Some(sketch),
            Some(_) => fallback = fallback.or(Some(sketch)),
            None => {}
        }
    }
    fallback
}

/// Sequences rise when states only worsen, and worse states have higher chances. Each of those
/// traits is mostly present if its hypothesis is kept, and mostly absent if it is dropped.
fn sketches(request: &Search, states: usize, events: usize) -> impl Strategy<Value = Sketch> {
    let orderly = |hypothesis| weighted(chance_of_order(request.wants(hypothesis)));
    let recovery = weighted(
        request.wants(Hypothesis::NoRecovery).map_or(0.2, |kept| if kept { 0.0 } else { 1.0 }),
    );
    let traits = (
        recovery,
        orderly(Hypothesis::EventsRising),
        orderly(Hypothesis::ClosureRising),
        weighted(0.25),
    );
    // Negative draws count as 0, which makes zeros common.
    let sparse =
        |count: usize| vec((-2..=5i32).prop_map(|weight| weight.max(0).unsigned_abs()), count);
    let numbers =
        (sparse(states * states), sparse(states * events), vec(0..=20u32, states), sparse(states));
    let scales = (select(&[2, 3, 4, 5, 6, 8, 10, 10, 12, 20, 20, 20][..]), 1..=4u32, 3..=7usize);

    (traits, numbers, scales, vec(1..=4u32, events), 0..720usize).prop_map(
        move |(traits, numbers, scales, weights, luck)| {
            let (recovery, rising_events, rising_closure, mixed_start) = traits;
            let (grid, danger, horizon) = scales;
            let (moves, mut risks, mut closure, start) = numbers;
            if rising_events {
                (events..risks.len()).for_each(|at| risks[at] += risks[at - events]);
            }
            if rising_closure {
                closure.sort_unstable();
            }
            let worst = risks.chunks(events).map(|risk| risk.iter().sum()).fold(1, u32::max);
            let row = |(from, (moves, risks)): (usize, (&[u32], &[u32]))| {
                let risks = risks.iter().map(|risk| risk * grid * danger / (5 * worst)).collect();
                fill_row(grid, if recovery { 0 } else { from }, moves, risks)
            };
            let rows =
                moves.chunks(states).zip(risks.chunks(events)).enumerate().map(row).collect();
            let start = apportion(grid, &if mixed_start { start } else { vec![0; states] });
            let closure = closure.iter().map(|twentieths| (twentieths * grid + 10) / 20).collect();
            Sketch { chances: Chances { grid, rows, start, closure }, horizon, weights, luck }
        },
    )
}

/// How often a sketch has the trait that makes a hypothesis hold.
fn chance_of_order(wanted: Option<bool>) -> f64 {
    match wanted {
        Some(true) => 0.9,
        Some(false) => 0.2,
        None => 0.5,
    }
}
