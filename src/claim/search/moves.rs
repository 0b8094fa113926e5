//! The directions in which a model can be changed and stay a model.

use num_traits::{CheckedMul, Zero};
use rand::RngExt;

use super::candidate::{Candidate, Fraction, number};
use super::hunt::{Hunt, Random};
use crate::claim::quantity::Reads;
use crate::scalar::simplest_between;

/// How far past its amount a step may go, as a share of it, to land on a simple penalty.
const SLACKS: [f64; 4] = [0.0, 0.01, 0.1, 0.5];
/// Longer fractions would only slow the exact test.
const LONGEST_DENOMINATOR: u64 = 10_000_000;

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

impl Hunt<'_> {
    /// A direction that the claim could notice, and an amount of any size.
    pub fn propose(&self, candidate: &Candidate, random: &mut Random) -> (Direction, f64) {
        let states = candidate.chances.states();
        let events = candidate.chances.events();
        let sign = if random.random_bool(0.5) { 1.0 } else { -1.0 };
        let share = random.random_range(-6.0..0.5f64).exp2().min(1.0);
        let mut any = |count: usize| random.random_range(0..count);
        let penalty = |at: usize| {
            let size = number::<f64>(candidate.penalties[at]);
            (Direction::Penalty(at), if size == 0.0 { share } else { sign * share * size })
        };
        match any(20) {
            0..2 if self.reads(Reads::PENALTIES) => penalty(any(events)),
            2..4 if self.reads(Reads::CLOSURE_PENALTY) => penalty(events),
            4..7 if self.reads(Reads::PENALTIES) => (Direction::Scale, sign * share.min(0.75)),
            7..10 if self.reads(Reads::CLOSURE_CHANCES) => {
                (Direction::Closure(any(states)), sign * share)
            }
            choice => {
                let row =
                    (choice != 10 || !self.reads(Reads::START) || states == 1).then(|| any(states));
                let entries =
                    row.map_or(&candidate.chances.start, |row| &candidate.chances.rows[row]);
                let count = entries.len();
                let first = any(entries.len());
                let from =
                    (first..count).chain(0..first).find(|&at| entries[at] > 0).unwrap_or(first);
                (Direction::Shift { row, from, to: (from + 1 + any(count - 1)) % count }, share)
            }
        }
    }
}

impl Candidate {
    /// The model at least `amount` along a direction, or as far as it can go, and how far that is.
    pub fn moved(
        &self,
        direction: Direction,
        amount: f64,
        random: &mut Random,
    ) -> Option<(Self, f64)> {
        let mut next = self.clone();
        let grid = f64::from(self.chances.grid);
        // What is a whole number of units but for rounding is taken as that.
        let units = (amount.abs() * grid - 1e-6).ceil().max(1.0).copysign(amount);
        let slack = SLACKS[random.random_range(0..SLACKS.len())];
        let travelled = match direction {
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
                let before = f64::from(self.chances.closure[state]);
                let after = (before + units).clamp(0.0, grid);
                next.chances.closure[state] = after as u32;
                (after - before) / grid
            }
            Direction::Penalty(at) => {
                let before = number::<f64>(self.penalties[at]);
                next.penalties[at] = simple(before, amount, slack)?;
                number::<f64>(next.penalties[at]) - before
            }
            Direction::Scale => {
                let factor = simple(1.0, amount, slack).filter(|factor| !factor.is_zero())?;
                for penalty in &mut next.penalties {
                    *penalty = penalty.checked_mul(&factor).filter(is_short)?;
                }
                number::<f64>(factor) - 1.0
            }
        };
        (travelled != 0.0).then_some((next, travelled))
    }
}

/// The simplest fraction, not below 0, that is `amount` from `start` or up to `slack` further.
fn simple(start: f64, amount: f64, slack: f64) -> Option<Fraction> {
    let [near, far] = [amount, amount * (1.0 + slack)].map(|step| (start + step).max(0.0));
    let noise = 1e-11 * (1.0 + near);
    simplest_between(near.min(far) - noise, near.max(far) + noise).filter(is_short)
}

fn is_short(fraction: &Fraction) -> bool {
    *fraction.denom() <= LONGEST_DENOMINATOR && number::<f64>(*fraction) < 1e9
}
