//! Histories drawn period by period from generated models, and their likelihood by plain walking.

use std::fmt::Write;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use tstar::fit::FitOptions;
use tstar::{BigRational, Model};

/// A state, the column of what was seen next unless that was `*`, and the periods between.
type Pair = (usize, Option<usize>, usize);

pub struct Drawn {
    pub truth: Model,
    pub table: String,
    pub options: FitOptions,
    pub has_recovery: bool,
    /// Whether events are missing from the table, as from an export, and their chances are given.
    pub hides_events: bool,
    pairs: Vec<Pair>,
}

impl Drawn {
    pub fn new(seed: u64) -> Self {
        let random = &mut Random::seed_from_u64(seed);
        let has_recovery = random.random_bool(0.5);
        let hides_events = random.random_bool(0.25);
        let truth = degrading(random.random_range(2..=8), has_recovery, random);
        let mut options = FitOptions::default();
        if hides_events {
            options.model = Some(truth.clone());
        } else {
            options.states = truth.states().to_vec();
            options.penalties =
                truth.events().iter().cloned().zip(truth.penalties().to_vec()).collect();
        }
        let table = "facility,period,state\n".to_owned();
        let mut drawn =
            Self { truth, table, options, has_recovery, hides_events, pairs: Vec::new() };
        let matrix = matrix_of(&drawn.truth);
        let longest_gap = random.random_range(3..=24);
        for facility in 0..random.random_range(200..=1500) {
            drawn.follow(facility, &matrix, longest_gap, random);
        }
        drawn
    }

    /// Four more visits after the first. The last may only find that the facility still operates.
    fn follow(
        &mut self,
        facility: usize,
        matrix: &[Vec<f64>],
        longest_gap: usize,
        random: &mut Random,
    ) {
        let states = matrix.len();
        let names = [self.truth.states(), self.truth.events()].concat();
        let mut state = random.random_range(0..states).min(random.random_range(0..states));
        let mut period = 0;
        writeln!(self.table, "F{facility},0,{}", names[state]).unwrap();
        for visit in 1..=4 {
            let from = state;
            let planned = random.random_range(1..=longest_gap);
            let mut gap = 0;
            while gap < planned && state < states {
                (state, gap) = (step(&matrix[state], random), gap + 1);
            }
            if state >= states && self.hides_events {
                return;
            }
            let seen = (state >= states || visit < 4 || random.random_bool(0.5)).then_some(state);
            period += gap;
            writeln!(self.table, "F{facility},{period},{}", seen.map_or("*", |at| &names[at]))
                .unwrap();
            self.pairs.push((from, seen, gap));
            if state >= states {
                return;
            }
        }
    }

    pub fn log_likelihood(&self, matrix: &[Vec<f64>]) -> f64 {
        let states = matrix.len();
        let chance = |&(from, seen, gap): &Pair| {
            let mut mass: Vec<f64> = (0..states).map(|state| f64::from(state == from)).collect();
            for _ in 0..gap {
                let arriving = |to| (0..states).map(|via| mass[via] * matrix[via][to]).sum();
                mass = (0..matrix[0].len()).map(arriving).collect();
            }
            let operating: f64 = mass[..states].iter().sum();
            seen.map_or(operating, |at| mass[at]) / if self.hides_events { operating } else { 1.0 }
        };
        self.pairs.iter().map(|pair| chance(pair).ln()).sum()
    }
}

/// [Q R], row by row.
pub fn matrix_of(model: &Model) -> Vec<Vec<f64>> {
    let model = model.to_scalar::<f64>();
    let rows = model.transitions().iter().zip(model.event_chances());
    rows.map(|(moves, events)| [&moves[..], events].concat()).collect()
}

pub fn step(row: &[f64], random: &mut Random) -> usize {
    let mut left: f64 = random.random();
    let is_reached = |chance: &f64| {
        left -= chance;
        left < 0.0
    };
    row.iter().position(is_reached).unwrap_or(row.len() - 1)
}

/// Each state leads to the next, some skip ahead or recover, and later ones are riskier.
fn degrading(states: usize, has_recovery: bool, random: &mut Random) -> Model {
    let mut builder = Model::builder();
    let events = &["D", "C"][..random.random_range(1..=2)];
    for from in 0..states {
        let mut row: Vec<(String, u32)> = (0..states)
            .filter(|&to| to != from)
            .map(|to| {
                let is_usual = to == from + 1 || has_recovery && to + 1 == from;
                let is_rare = (has_recovery || to > from) && random.random_bool(0.3);
                let most = if is_usual { 1200 } else { 150 * u32::from(is_rare) };
                (format!("S{to}"), random.random_range(most / 5..=most))
            })
            .collect();
        let most = (1500 * from * from / (states - 1).pow(2) / events.len()) as u32;
        row.extend(
            events.iter().map(|&event| (event.to_owned(), random.random_range(most / 2..=most))),
        );
        row.push((format!("S{from}"), 10_000 - row.iter().map(|(_, share)| share).sum::<u32>()));
        for (to, share) in row {
            builder.transition(
                &format!("S{from}"),
                &to,
                BigRational::new(share.into(), 10_000.into()),
            );
        }
    }
    for event in events {
        builder.penalty(event, BigRational::from_integer(random.random_range(15..=90).into()));
    }
    builder.build().unwrap()
}
