//! A model with its denominators cleared.

use std::sync::{Arc, OnceLock};

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::bounds::Enclosure;
use crate::Model;
use crate::scalar::{Cleared, lcm, words};

/// What an allocation costs, in operations on words.
pub(super) const OVERHEAD: u64 = 24;

/// A model in integers: Q = A / D. Rows of states that cannot be reached are empty.
#[derive(Clone)]
pub(crate) struct Chain<'a> {
    pub model: &'a Model,
    pub reachable: Vec<usize>,
    /// D, the common denominator of Q.
    pub scale: BigInt,
    pub rows: Arc<[Row]>,
    pub start: Cleared,
    /// The numerators of g = k + c̃ (π − Q π), over `unit`.
    pub gain: Vec<BigInt>,
    /// The numerators of 1 − c̃ π, the value of inspecting in each state, over `unit`.
    pub inspection: Vec<BigInt>,
    pub unit: BigInt,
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
    pub fn new(model: &'a Model) -> Self {
        crate::diagnostics::interrupt::poll();
        let reachable = model.reachable();
        let states = 0..model.states().len();
        let cleared_row = |state: usize| {
            let row = &model.transitions()[state];
            Cleared::new(if reachable.contains(&state) { row.as_slice() } else { &[] })
        };
        let cleared = states.clone().map(cleared_row).collect_vec();
        let scale = cleared.iter().map(|row| &row.denominator).fold(BigInt::one(), lcm);
        let rows: Arc<[Row]> = cleared.into_iter().map(|row| Row::new(row, &scale)).collect();

        let closure = |chance: &BigRational| BigRational::one() - model.closure_penalty() * chance;
        let inspection = model.closure_chances().iter().map(closure).collect_vec();
        let penalties = Cleared::new(model.penalties());
        let later = Cleared::new(&inspection);
        let gain = |state: usize| {
            let later = mean(&model.transitions()[state], &later);
            BigRational::one() - mean(&model.event_chances()[state], &penalties) + later
                - &inspection[state]
        };
        let gain = states.map(gain).collect_vec();
        let Cleared { numerators: mut gain, denominator: unit } =
            Cleared::new(gain.iter().chain(&inspection));

        let row_weight = |row: &Row| {
            let factor = if row.factor.is_one() { 0 } else { words(&row.factor) };
            factor + row.entries.iter().map(|(_, entry)| words(entry)).sum::<u64>()
        };
        let weight = rows.iter().map(row_weight).sum::<u64>()
            + reachable.iter().map(|&state| words(&gain[state])).sum::<u64>()
            + 3 * words(&scale);
        let inspection = gain.split_off(inspection.len());
        Self {
            model,
            reachable,
            scale,
            rows,
            start: Cleared::new(model.start()),
            gain,
            inspection,
            unit,
            weight,
            classes: OnceLock::new(),
        }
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
        if words(scale) > 1 {
            return Self { factor, denominator: row.denominator, entries: entries.collect() };
        }
        let entries = entries.map(|(to, entry)| (to, entry * &factor)).collect();
        Self { factor: BigInt::one(), denominator: scale.clone(), entries }
    }
}

pub(crate) fn dot(row: &[BigInt], column: &[BigInt]) -> BigInt {
    row.iter().zip(column).map(|(a, b)| a * b).sum()
}

fn mean(chances: &[BigRational], quantity: &Cleared) -> BigRational {
    let chances = Cleared::new(chances);
    BigRational::new(
        dot(&chances.numerators, &quantity.numerators),
        chances.denominator * &quantity.denominator,
    )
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
        probe = &common * &common;
    }
}
