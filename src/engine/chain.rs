//! A stopping problem with its denominators cleared.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::bounds::Enclosure;
use super::work::OVERHEAD;
use crate::Model;
use crate::scalar::{Cleared, lcm, words};
use crate::stopping::Stopping;

/// A [`Stopping`] problem in integers: Q = A / D. Rows of states that cannot be reached are empty.
#[derive(Clone)]
pub(crate) struct Chain<'a> {
    /// Q, as the problem gives it.
    pub(super) moves: &'a [Vec<BigRational>],
    /// The states that the start leads to, in order.
    pub reachable: Vec<usize>,
    /// D, the common denominator of Q.
    pub scale: BigInt,
    pub rows: Arc<[Row]>,
    pub start: Cleared,
    /// The numerators of the gain g, over `unit`.
    pub gain: Vec<BigInt>,
    /// The numerators of the worth of stopping, over `unit`.
    pub worth: Vec<BigInt>,
    pub unit: BigInt,
    pub(super) first_period: usize,
    pub(super) horizon: Option<usize>,
    /// The cost of a step, for each word in the numbers that it works on.
    pub(super) weight: u64,
    pub(super) classes: OnceLock<Vec<Class>>,
}

/// States that all lead to each other, or one that is never entered twice.
#[derive(Clone)]
pub(super) struct Class {
    pub states: Vec<usize>,
    /// The greatest common divisor of the lengths of its cycles, or 0 if it has none.
    pub period: usize,
}

/// A row of A: `factor` times `entries`.
///
/// Rows of normalised counts each have their own denominator. Keeping it apart from D leaves the
/// entries short.
pub(crate) struct Row {
    pub factor: BigInt,
    pub denominator: BigInt,
    pub entries: Vec<(usize, BigInt)>,
}

impl<'a> Chain<'a> {
    /// The chain of a model's own problem.
    pub fn new(model: &'a Model) -> Self {
        Self::of(&Stopping::of(model))
    }

    pub fn of(problem: &Stopping<'a>) -> Self {
        crate::diagnostics::interrupt::poll();
        let Stopping { moves, first_period, horizon, .. } = *problem;
        let sources = nonzero_places(&problem.start);
        let reachable = spread(moves.len(), sources, |state| nonzero_places(&moves[state]));
        let (scale, rows) = cleared_rows(moves, &reachable);

        let Cleared { numerators: mut gain, denominator: unit } =
            Cleared::new(problem.gain.iter().chain(&problem.worth));
        let worth = gain.split_off(moves.len());
        // A step multiplies by each row, by the gains, and by D for what keeps up with the mass.
        let weight = rows.iter().map(Row::words).sum::<u64>()
            + reachable.iter().map(|&state| words(&gain[state])).sum::<u64>()
            + 3 * words(&scale);
        Self {
            moves,
            reachable,
            scale,
            rows,
            start: Cleared::new(&problem.start),
            gain,
            worth,
            unit,
            first_period,
            horizon,
            weight,
            classes: OnceLock::new(),
        }
    }

    /// The states that can follow `state`.
    pub fn successors(&self, state: usize) -> impl Iterator<Item = usize> {
        self.rows[state].entries.iter().map(|&(to, _)| to)
    }

    /// `sources` and every state that they lead to, in order.
    pub(super) fn ahead_of(&self, sources: impl Iterator<Item = usize>) -> Vec<usize> {
        spread(self.rows.len(), sources, |state| self.successors(state))
    }

    /// x A, for a row vector x.
    pub fn step(&self, mass: &[BigInt]) -> Vec<BigInt> {
        crate::diagnostics::interrupt::poll();
        let mut next = vec![BigInt::zero(); mass.len()];
        for (here, row) in mass.iter().zip(self.rows.iter()).filter(|(here, _)| !here.is_zero()) {
            let scaled = (!row.factor.is_one()).then(|| here * &row.factor);
            for (to, entry) in &row.entries {
                next[*to] += scaled.as_ref().unwrap_or(here) * entry;
            }
        }
        next
    }

    /// A u, for a column vector u, on some states. It is 0 on the others.
    pub fn apply(&self, vector: &[BigInt], states: &[usize]) -> Vec<BigInt> {
        crate::diagnostics::interrupt::poll();
        let mut moved = vec![BigInt::zero(); vector.len()];
        for &state in states {
            let Row { factor, entries, .. } = &self.rows[state];
            for (to, entry) in entries.iter().filter(|(to, _)| !vector[*to].is_zero()) {
                moved[state] += entry * &vector[*to];
            }
            if !factor.is_one() {
                moved[state] *= factor;
            }
        }
        moved
    }

    /// One entry of A.
    pub fn entry(&self, from: usize, to: usize) -> BigInt {
        let row = &self.rows[from];
        let found = row.entries.iter().find(|(state, _)| *state == to);
        found.map_or_else(BigInt::zero, |(_, entry)| entry * &row.factor)
    }

    /// About how long the numbers are in `period`.
    pub fn words_at(&self, period: usize) -> u64 {
        // Each period multiplies by D. Taking 1 away makes that no bits at all if D is 1.
        let growth = (&self.scale - 1u8).bits() * period as u64 / 64;
        growth + words(&self.start.denominator) + words(&self.unit) + OVERHEAD
    }

    /// The cost of [`step`](Self::step) or [`apply`](Self::apply) on the numbers of `period`.
    pub fn step_cost(&self, period: usize) -> u64 {
        self.weight * self.words_at(period)
    }

    /// The same on rounded numbers, whose widths are short.
    pub(super) fn cost_on(&self, vector: &Enclosure) -> u64 {
        self.weight * (vector.words() + if vector.is_exact() { OVERHEAD } else { 2 * OVERHEAD })
    }

    /// The cost of stepping from period 1 to `period`.
    pub fn walk_cost(&self, period: usize) -> u64 {
        self.step_cost(period / 2).saturating_mul(period as u64)
    }

    /// A number that every prime in the denominator of a value divides.
    pub fn primes(&self) -> BigInt {
        &self.scale * &self.unit * &self.start.denominator
    }
}

impl Row {
    fn new(row: Cleared, scale: &BigInt) -> Self {
        let entries = row.numerators.into_iter().enumerate().filter(|(_, entry)| !entry.is_zero());
        let factor = scale / &row.denominator;
        // If D fits a word, the factor can be multiplied in without making any entry long.
        if words(scale) > 1 {
            return Self { factor, denominator: row.denominator, entries: entries.collect() };
        }
        let entries = entries.map(|(to, entry)| (to, entry * &factor)).collect();
        Self { factor: BigInt::one(), denominator: scale.clone(), entries }
    }

    /// Whether its chances sum to 1, so that the run cannot end in this state.
    pub(super) fn is_full(&self) -> bool {
        self.entries.iter().map(|(_, entry)| entry).sum::<BigInt>() == self.denominator
    }

    /// The length of all that a step multiplies by.
    fn words(&self) -> u64 {
        let factor = if self.factor.is_one() { 0 } else { words(&self.factor) };
        factor + self.entries.iter().map(|(_, entry)| words(entry)).sum::<u64>()
    }
}

/// D and the rows of A. Only the states that can be reached count, which keeps D short.
fn cleared_rows(moves: &[Vec<BigRational>], reachable: &[usize]) -> (BigInt, Arc<[Row]>) {
    let mut cleared = vec![Cleared::new(&[]); moves.len()];
    for &state in reachable {
        cleared[state] = Cleared::new(&moves[state]);
    }
    let scale = cleared.iter().map(|row| &row.denominator).fold(BigInt::one(), lcm);
    let rows = cleared.into_iter().map(|row| Row::new(row, &scale)).collect();
    (scale, rows)
}

fn nonzero_places(chances: &[BigRational]) -> impl Iterator<Item = usize> {
    chances.iter().positions(|chance| !chance.is_zero())
}

/// `sources` and all that they lead to, in order, among so many states.
fn spread<Next: Iterator<Item = usize>>(
    states: usize,
    sources: impl Iterator<Item = usize>,
    successors: impl Fn(usize) -> Next,
) -> Vec<usize> {
    let mut seen = vec![false; states];
    let mut pending = sources.collect_vec();
    while let Some(state) = pending.pop() {
        if !seen[state] {
            seen[state] = true;
            pending.extend(successors(state));
        }
    }
    seen.into_iter().positions(|is_seen| is_seen).collect()
}

pub(crate) fn dot(row: &[BigInt], column: &[BigInt]) -> BigInt {
    row.iter().zip(column).map(|(a, b)| a * b).sum()
}

/// A fraction in lowest terms, given that every prime in its denominator divides `primes`.
///
/// A general gcd is quadratic in the length of the fraction. These are only as long as what cancels.
pub(crate) fn reduce(mut above: BigInt, mut below: BigInt, primes: BigInt) -> BigRational {
    if above.is_zero() {
        return BigRational::zero();
    }
    let mut probe = primes;
    loop {
        let common = probe.gcd(&(&above % &probe));
        let common = common.gcd(&(&below % &common));
        if common.is_one() {
            return BigRational::new_raw(above, below);
        }
        above /= &common;
        below /= &common;
        // Only these primes can cancel further. Squaring takes out a high power in few rounds.
        probe = &common * &common;
    }
}
