//! Models with recovery, of the kinds that fitting gives and the kinds that are hard to decide.

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tstar::scalar::Scalar;
use tstar::{BigRational as Q, Model};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Dense,
    Banded,
    Blocks,
    Periodic,
    NearlyReducible,
    Counts,
    SixteenDigits,
    RareEvents,
}

use Kind::*;

pub const KINDS: [Kind; 8] =
    [Dense, Banded, Blocks, Periodic, NearlyReducible, Counts, SixteenDigits, RareEvents];

/// Two to eight states and two events. Penalties are near the mean lifetime, where `never` is in play.
pub fn model(kind: Kind, seed: u64) -> Model {
    let random = &mut Random::seed_from_u64(seed);
    let states =
        random.random_range(if matches!(kind, Blocks | NearlyReducible) { 3..=8 } else { 2..=6 });
    let weights = weights(kind, states, random);
    let name = |at: usize| if at < states { format!("S{at}") } else { format!("E{}", at - states) };
    let mut builder = Model::builder();
    for (from, row) in weights.iter().enumerate() {
        for (to, chance) in chances(kind, row).into_iter().enumerate() {
            builder.transition(&name(from), &name(to), chance);
        }
    }
    if random.random_bool(if kind == Periodic { 0.7 } else { 0.4 }) {
        let shares = (0..states).map(|_| random.random_range(1..=4)).collect_vec();
        for (state, &share) in shares.iter().enumerate() {
            builder.start_chance(&name(state), ratio(share, shares.iter().sum()));
        }
    }
    if random.random_bool(0.4) {
        builder.closure_penalty(ratio(random.random_range(1..=4), 1));
        (0..states).for_each(|state| {
            _ = builder.closure_chance(&name(state), ratio(random.random_range(0..=4), 4))
        });
    }
    let free = builder.penalty("E0", ratio(0, 1)).penalty("E1", ratio(0, 1)).build().unwrap();
    let shares = if random.random() { 0.3..1.6 } else { 0.85..1.15 };
    let penalty = final_lifetime(&free) * random.random_range(shares);
    builder.penalty("E0", ratio((penalty * 10.0) as u64, 10));
    builder
        .penalty("E1", ratio((penalty * random.random_range(0.6..1.0)) as u64, 1))
        .build()
        .unwrap()
}

fn ratio(above: u64, below: u64) -> Q {
    Q::new(above.into(), below.into())
}

/// The rows of [Q R], before they are scaled to sum to 1.
fn weights(kind: Kind, states: usize, random: &mut Random) -> Vec<Vec<f64>> {
    let block = (0..states).map(|_| random.random_range(0..3)).sorted().collect_vec();
    let phases = random.random_range(2..=states.min(4));
    let pace = 10f64.powf(-random.random_range(1.5..4.0));
    let leak = 10f64.powf(-random.random_range(4.0..9.0));
    let row = |from: usize| {
        let moves = (0..states).map(|to| {
            let usual = random.random_range(0.01..0.15) * if to < from { 0.4 } else { 1.0 };
            match kind {
                Periodic if to % phases == (from + 1) % phases => random.random_range(0.1..1.0),
                Periodic => 0.0,
                _ if to == from => 1.0,
                Banded if from.abs_diff(to) > 1 => 0.0,
                Blocks if block[to] < block[from] => 0.0,
                NearlyReducible if block[to] < block[from] => leak,
                RareEvents => usual * pace * 10.0,
                _ => usual,
            }
        });
        let mut row = moves.collect_vec();
        let risk =
            (from as f64 + 0.2) / states as f64 * if kind == RareEvents { pace } else { 0.15 };
        // Phases that differ in risk give the remainder both signs.
        let risk = if kind == Periodic && from.is_multiple_of(phases) { risk + 0.4 } else { risk };
        row.extend([1.0, 0.4].map(|share| risk * share * random.random_range(0.1..1.5)));
        row
    };
    (0..states).map(row).collect()
}

fn chances(kind: Kind, weights: &[f64]) -> Vec<Q> {
    let whole: f64 = match kind {
        Counts => (300.0 + 1000.0 * weights[weights.len() - 1]) * weights.len().pow(2) as f64,
        SixteenDigits | RareEvents => 1e16,
        NearlyReducible => 1e10,
        _ => 1e4,
    };
    let sum: f64 = weights.iter().sum();
    let mut counts =
        weights.iter().map(|weight| (weight / sum * whole).ceil() as u64).collect_vec();
    if kind != Counts {
        let largest = counts.iter().position_max().unwrap();
        counts[largest] = counts[largest] + whole as u64 - counts.iter().sum::<u64>();
    }
    counts.iter().map(|&count| ratio(count, counts.iter().sum())).collect()
}

/// About how long a facility that has already lasted long has left.
fn final_lifetime(model: &Model) -> f64 {
    let floats = model.to_scalar::<f64>();
    let mut power = floats.transitions().to_vec();
    let mut log_rate = 0.0;
    for doublings in 1..=24 {
        let entry = |row: &[f64], to: usize| {
            row.iter().zip(&power).map(|(a, other)| a * other[to]).sum::<f64>()
        };
        let squared = power
            .iter()
            .map(|row| (0..row.len()).map(|to| entry(row, to)).collect_vec())
            .collect_vec();
        let largest = squared.iter().flatten().copied().max_by(Scalar::compare).unwrap();
        log_rate += largest.ln() / f64::from(1 << doublings);
        power =
            squared.iter().map(|row| row.iter().map(|entry| entry / largest).collect()).collect();
    }
    -1.0 / log_rate.exp_m1()
}
