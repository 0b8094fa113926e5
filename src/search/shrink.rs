//! Making a counterexample small enough to check by hand.
//!
//! Each simpler sketch is aimed afresh, since the penalties that break a statement move with the
//! matrix. That is why this is not left to proptest's own shrinking.

use itertools::{Itertools, iproduct};
use num_bigint::BigInt;

use super::sketch::{Sketch, apportion};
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
        .fold(BigInt::from(sketch.grid), BigInt::max);
    let fractional = sketch
        .rows
        .iter()
        .chain([&sketch.start, &sketch.closure])
        .flatten()
        .filter(|&&units| units % sketch.grid != 0);
    let written: BigInt = penalties().map(|penalty| penalty.numer() + penalty.denom()).sum();
    (
        sketch.states(),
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
    let (states, events) = (sketch.states(), sketch.weights.len());
    let pairs = |count: usize| (0..count).permutations(2).map(|pair| (pair[0], pair[1]));
    if states > *request.states.start() {
        pairs(states).for_each(|(gone, heir)| offer(&|other| other.merge_states(gone, heir)));
    }
    if events > *request.events.start() {
        pairs(events).for_each(|(gone, heir)| offer(&|other| other.merge_events(gone, heir)));
    }
    offer(&|other| other.horizon -= 1);
    (1..sketch.grid).for_each(|grid| offer(&|other| other.regrid(grid)));
    (0..events).for_each(|event| offer(&|other| other.weights[event] = 1));
    for (from, to) in pairs(states) {
        offer(&|other| other.start[to] += std::mem::take(&mut other.start[from]));
    }
    for (state, units) in iproduct!(0..states, 0..=sketch.grid) {
        offer(&|other| other.closure[state] = units);
    }
    for (state, (from, to)) in iproduct!(0..states, pairs(states + events)) {
        for units in [sketch.rows[state][from], sketch.rows[state][from].min(1)] {
            offer(&|other| {
                other.rows[state][from] -= units;
                other.rows[state][to] += units;
            });
        }
    }
    all.retain(|other| other != sketch);
    all.dedup();
    all
}

impl Sketch {
    fn merge_states(&mut self, gone: usize, heir: usize) {
        self.rows.remove(gone);
        self.closure.remove(gone);
        self.rows.iter_mut().chain([&mut self.start]).for_each(|row| merge(row, gone, heir));
    }

    fn merge_events(&mut self, gone: usize, heir: usize) {
        let states = self.states();
        self.weights.remove(gone);
        self.rows.iter_mut().for_each(|row| merge(row, states + gone, states + heir));
    }

    fn regrid(&mut self, grid: u32) {
        self.rows.iter_mut().chain([&mut self.start]).for_each(|row| *row = apportion(grid, row));
        self.closure
            .iter_mut()
            .for_each(|units| *units = apportion(grid, &[*units, self.grid - *units])[0]);
        self.grid = grid;
    }
}

fn merge(row: &mut Vec<u32>, gone: usize, heir: usize) {
    row[heir] += row[gone];
    row.remove(gone);
}
