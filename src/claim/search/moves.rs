//! The directions in which a model can be changed and stay a model.

use num_traits::{CheckedMul, Zero};
use rand::RngExt;

use super::objective::Objective;
use crate::claim::quantity::Reads;
use crate::scalar::simplest_between;
use crate::search::candidate::{Candidate, Fraction, to_float};
use crate::search::random::{Random, pick};

/// How far past its amount a move may go, as a share of it, to land on a simple penalty.
const SLACKS: [f64; 4] = [0.0, 0.01, 0.1, 0.5];
/// Longer fractions would only slow the exact test.
const LONGEST_DENOMINATOR: u64 = 10_000_000;
const LARGEST_PENALTY: f64 = 1e9;
/// The most by which all penalties are scaled up or down, as a share. At 1 they could all vanish.
const LARGEST_RESCALING: f64 = 0.75;
/// What rounding could explain: in a number of grid units, and as a share of a penalty.
const UNIT_NOISE: f64 = 1e-6;
const PENALTY_NOISE: f64 = 1e-11;

#[derive(Clone, Copy)]
pub(super) struct Move {
    pub direction: Direction,
    /// A negative one goes the other way.
    pub amount: f64,
}

#[derive(Clone, Copy)]
pub(super) enum Direction {
    /// Chance goes between two entries of a row of [Q R], or with no row, of the start.
    Shift {
        row: Option<usize>,
        from: usize,
        to: usize,
    },
    Closure(usize),
    Penalty(usize),
    /// All penalties grow in proportion, which keeps every comparison between them.
    Scale,
}

/// A move that the claim could notice, by an amount of any size.
pub(super) fn propose(objective: &Objective, model: &Candidate, random: &mut Random) -> Move {
    let states = model.chances.states();
    let events = model.chances.events();
    let sign = if random.random_bool(0.5) { 1.0 } else { -1.0 };
    // From 1/64 to 1, evenly on a logarithmic scale, and now and then exactly 1.
    let share = random.random_range(-6.0..0.5f64).exp2().min(1.0);
    // Each kind of move has so many chances in 20. Those that the claim would not notice go to the
    // matrix, which has the rest.
    match random.random_range(0..20usize) {
        0..2 if objective.reads(Reads::PENALTIES) => {
            penalty_move(model, random.random_range(0..events), sign, share)
        }
        2..4 if objective.reads(Reads::CLOSURE_PENALTY) => penalty_move(model, events, sign, share),
        4..7 if objective.reads(Reads::PENALTIES) => {
            Move { direction: Direction::Scale, amount: sign * share.min(LARGEST_RESCALING) }
        }
        7..10 if objective.reads(Reads::CLOSURE_CHANCES) => {
            let state = random.random_range(0..states);
            Move { direction: Direction::Closure(state), amount: sign * share }
        }
        10 if objective.reads(Reads::START) && states > 1 => shift_move(model, None, share, random),
        _ => {
            let row = random.random_range(0..states);
            shift_move(model, Some(row), share, random)
        }
    }
}

/// A penalty changes by a share of itself. One of 0 can only grow, by a share of 1.
fn penalty_move(model: &Candidate, at: usize, sign: f64, share: f64) -> Move {
    let size = to_float(model.penalties[at]);
    let amount = if size == 0.0 { share } else { sign * share * size };
    Move { direction: Direction::Penalty(at), amount }
}

/// From an entry that has something to give, to any other.
fn shift_move(model: &Candidate, row: Option<usize>, amount: f64, random: &mut Random) -> Move {
    let entries = row.map_or(&model.chances.start, |row| &model.chances.rows[row]);
    let count = entries.len();
    let first = random.random_range(0..count);
    let from = (first..count).chain(0..first).find(|&at| entries[at] > 0).unwrap_or(first);
    let to = (from + 1 + random.random_range(0..count - 1)) % count;
    Move { direction: Direction::Shift { row, from, to }, amount }
}

impl Move {
    /// The model at least the amount along the direction, or as far as it can go, and how far that
    /// is. `None` if it cannot move.
    pub fn apply(self, origin: &Candidate, random: &mut Random) -> Option<(Candidate, f64)> {
        let mut next = origin.clone();
        let grid = f64::from(origin.chances.grid);
        // What is a whole number of units but for rounding is taken as that.
        let units = (self.amount.abs() * grid - UNIT_NOISE).ceil().max(1.0).copysign(self.amount);
        let slack = pick(&SLACKS, random);
        let travelled = match self.direction {
            Direction::Shift { row, from, to } => {
                let entries =
                    row.map_or(&mut next.chances.start, |row| &mut next.chances.rows[row]);
                let (giver, taker) = if units > 0.0 { (from, to) } else { (to, from) };
                let given = entries[giver].min(units.abs() as u32);
                entries[giver] -= given;
                entries[taker] += given;
                f64::from(given).copysign(units) / grid
            }
            Direction::Closure(state) => {
                let before = f64::from(origin.chances.closure[state]);
                let after = (before + units).clamp(0.0, grid);
                next.chances.closure[state] = after as u32;
                (after - before) / grid
            }
            Direction::Penalty(at) => {
                let before = to_float(origin.penalties[at]);
                next.penalties[at] = simplest_past(before, self.amount, slack)?;
                to_float(next.penalties[at]) - before
            }
            Direction::Scale => {
                let factor =
                    simplest_past(1.0, self.amount, slack).filter(|factor| !factor.is_zero())?;
                for penalty in &mut next.penalties {
                    *penalty = penalty.checked_mul(&factor).filter(is_short)?;
                }
                to_float(factor) - 1.0
            }
        };
        (travelled != 0.0).then_some((next, travelled))
    }
}

/// The simplest fraction, not below 0, that is `amount` from `start` or up to `slack` further.
fn simplest_past(start: f64, amount: f64, slack: f64) -> Option<Fraction> {
    let near = (start + amount).max(0.0);
    let far = (start + amount * (1.0 + slack)).max(0.0);
    let noise = PENALTY_NOISE * (1.0 + near);
    simplest_between(near.min(far) - noise, near.max(far) + noise).filter(is_short)
}

fn is_short(fraction: &Fraction) -> bool {
    *fraction.denom() <= LONGEST_DENOMINATOR && to_float(*fraction) < LARGEST_PENALTY
}
