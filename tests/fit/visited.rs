//! Histories in which a visit changes the state, with their chances by plain walking.

use std::fmt::Write;

use itertools::Itertools;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tstar::Model;
use tstar::fit::FitOptions;
use tstar::scalar::Scalar;

use crate::drawn::{matrix_of, step};

/// Three states, and then the event.
pub const LABELS: [&str; 4] = ["good", "fair", "poor", "D"];
pub const EVENT: usize = 3;

/// [Q R], and A.
#[derive(Clone, Debug)]
pub struct Law {
    pub moves: Vec<Vec<f64>>,
    pub after: Vec<Vec<f64>>,
}

impl Law {
    /// It declines at about this pace, and a visit mends some of that.
    pub fn random(pace: f64, risk: f64, random: &mut Random) -> Self {
        let [wearing, failing] = [(); 2].map(|()| pace * random.random_range(0.7..1.4));
        let [mended, renewed] = [(); 2].map(|()| random.random_range(0.2..0.45));
        Self {
            moves: vec![
                vec![1.0 - wearing, wearing, 0.0, 0.0],
                vec![0.01, 0.99 - failing - risk / 4.0, failing, risk / 4.0],
                vec![0.0, 0.01, 0.99 - risk, risk],
            ],
            after: vec![
                vec![1.0, 0.0, 0.0],
                vec![2.0 * mended, 1.0 - 2.0 * mended, 0.0],
                vec![renewed, mended, 1.0 - renewed - mended],
            ],
        }
    }

    pub fn of(model: &Model) -> Self {
        let mut moves = matrix_of(model);
        moves.iter_mut().for_each(|row| row.resize(LABELS.len(), 0.0));
        let floats = |row: &Vec<_>| row.iter().map(f64::from_exact).collect();
        Self { moves, after: model.after().iter().map(floats).collect() }
    }

    /// The chance of each state so long after a visit, and of the event by then.
    pub fn chances(&self, found: usize, gap: usize) -> Vec<f64> {
        let mut mass = [&self.after[found][..], &[0.0]].concat();
        for _ in 0..gap {
            let earlier = mass[EVENT];
            let arriving = |to| (0..EVENT).map(|via| mass[via] * self.moves[via][to]).sum();
            mass = (0..LABELS.len()).map(arriving).collect();
            mass[EVENT] += earlier;
        }
        mass
    }
}

/// Facilities that follow one law.
pub struct Population {
    pub name: &'static str,
    pub law: Law,
    /// The period and the finding of each facility's visits. An event is found at the next visit.
    pub facilities: Vec<Vec<(usize, usize)>>,
}

impl Population {
    /// Each facility is visited until period 72.
    pub fn new(name: &'static str, law: Law, size: usize, random: &mut Random) -> Self {
        let facilities = (0..size).map(|_| visits(&law, random)).collect();
        Self { name, law, facilities }
    }

    pub fn log_likelihood(&self, law: &Law) -> f64 {
        let pairs = self.facilities.iter().flat_map(|visits| visits.iter().tuple_windows());
        pairs.map(|(&(then, from), &(now, to))| law.chances(from, now - then)[to].ln()).sum()
    }
}

fn visits(law: &Law, random: &mut Random) -> Vec<(usize, usize)> {
    let mut period = random.random_range(0..40);
    let mut state = random.random_range(0..EVENT);
    let mut visits = Vec::new();
    while period <= 72 {
        visits.push((period, state));
        if state == EVENT {
            break;
        }
        state = step(&law.after[state], random);
        for _ in 0..random.random_range(1..=24) {
            period += 1;
            state = if state == EVENT { EVENT } else { step(&law.moves[state], random) };
        }
    }
    visits
}

/// A population for each name, pace and size.
pub fn populations(seed: u64, risk: f64, kinds: &[(&'static str, f64, usize)]) -> Vec<Population> {
    let random = &mut Random::seed_from_u64(seed);
    let draw =
        |&(name, pace, size)| Population::new(name, Law::random(pace, risk, random), size, random);
    kinds.iter().map(draw).collect()
}

pub fn table(populations: &[Population]) -> String {
    let mut table = "facility,period,state,region\n".to_owned();
    for (at, Population { name, facilities, .. }) in populations.iter().enumerate() {
        for (number, visits) in facilities.iter().enumerate() {
            for &(period, found) in visits {
                writeln!(table, "P{at}F{number},{period},{},{name}", LABELS[found]).unwrap();
            }
        }
    }
    table
}

/// `--after --by region`, for histories with this risk.
pub fn options(risk: f64) -> FitOptions {
    let mut options = if risk > 0.0 { crate::with_event() } else { FitOptions::default() };
    options.states = LABELS[..EVENT].iter().map(|&state| state.to_owned()).collect();
    options.found_at_visit = risk > 0.0;
    options.after = true;
    options.by = Some("region".into());
    options
}
