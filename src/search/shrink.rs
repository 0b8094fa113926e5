//! Making a counterexample small enough to check by hand.
//!
//! Each simpler sketch is aimed afresh, since the penalties that break a statement move with the
//! matrix. That is why this is not left to proptest's own shrinking.

use itertools::iproduct;
use num_bigint::BigInt;

use super::chances::pairs;
use super::sketch::Sketch;
use super::{Counterexample, Search, Trial};

pub(super) fn shrink(
    request: &Search,
    mut sketch: Sketch,
    mut found: Counterexample,
) -> Counterexample {
    loop {
        let to_beat = size(&sketch, &found);
        let smaller = neighbours(request, &sketch).into_iter().find_map(|other| {
            match request.try_sketch(&other) {
                Trial::Broken(next) if size(&other, &next) < to_beat => Some((other, *next)),
                _ => None,
            }
        });
        match smaller {
            Some(smaller) => (sketch, found) = smaller,
            None => return found,
        }
    }
}

/// What a reader has to cope with, the most burdensome first.
fn size(sketch: &Sketch, found: &Counterexample) -> impl Ord + use<> {
    let model = &found.model;
    let penalties = || model.penalties().iter().chain([model.closure_penalty()]);
    let denominator = penalties()
        .map(|penalty| penalty.denom().clone())
        .fold(BigInt::from(sketch.chances.grid), BigInt::max);
    let fractional = sketch
        .chances
        .rows
        .iter()
        .chain([&sketch.chances.start, &sketch.chances.closure])
        .flatten()
        .filter(|&&units| units % sketch.chances.grid != 0);
    let written: BigInt = penalties().map(|penalty| penalty.numer() + penalty.denom()).sum();
    (
        sketch.chances.states(),
        sketch.weights.len(),
        sketch.horizon,
        denominator,
        fractional.count(),
        written,
    )
}

fn neighbours(request: &Search, sketch: &Sketch) -> Vec<Sketch> {
    let mut all = Vec::new();
    let mut offer = |change: &dyn Fn(&mut Sketch)| {
        let mut other = sketch.clone();
        change(&mut other);
        all.push(other);
    };
    let states = sketch.chances.states();
    let events = sketch.weights.len();
    if states > *request.states.start() {
        pairs(states)
            .for_each(|(gone, heir)| offer(&|other| other.chances.merge_states(gone, heir)));
    }
    if events > *request.events.start() {
        pairs(events).for_each(|(gone, heir)| offer(&|other| other.merge_events(gone, heir)));
    }
    offer(&|other| other.horizon -= 1);
    (1..sketch.chances.grid).for_each(|grid| offer(&|other| other.chances.regrid(grid)));
    (0..events).for_each(|event| offer(&|other| other.weights[event] = 1));
    for (from, to) in pairs(states) {
        offer(&|other| other.chances.start[to] += std::mem::take(&mut other.chances.start[from]));
    }
    for (state, units) in iproduct!(0..states, 0..=sketch.chances.grid) {
        offer(&|other| other.chances.closure[state] = units);
    }
    for (state, (from, to)) in iproduct!(0..states, pairs(states + events)) {
        for units in [sketch.chances.rows[state][from], sketch.chances.rows[state][from].min(1)] {
            offer(&|other| {
                other.chances.rows[state][from] -= units;
                other.chances.rows[state][to] += units;
            });
        }
    }
    all.retain(|other| other != sketch);
    all.dedup();
    all
}
