//! The log-likelihood of a one-period matrix, and its gradient.
//!
//! A matrix is [Q R], row by row. Its *k-period table* is Q^(k−1) [Q R]: the chance to be in each
//! state after k periods, and to suffer each event in the last of them. The table for a + b periods
//! is the Q part of the table for a, times the table for b. One plan of such products reaches every
//! gap, and the same plan run backwards gives the gradient.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::Itertools;

use super::labels::Outcome;
use super::records::{Pair, Records};
use super::wide::{Real, Wide};

pub(super) struct Likelihood {
    states: usize,
    width: usize,
    /// The two earlier tables whose product is each table but the first.
    products: Vec<(usize, usize)>,
    terms: Vec<LogTerm>,
}

/// A weight times the logarithm of a sum of entries, placed as in all the tables laid end to end.
struct LogTerm {
    entries: Range<usize>,
    weight: f64,
}

impl Likelihood {
    /// The likelihood of the records' pairs, if each had been seen so many times.
    pub fn new(records: &Records, counts: &[f64]) -> Self {
        let states = records.labels.states.len();
        let width = records.labels.width();
        let mut likelihood = Self { states, width, products: Vec::new(), terms: Vec::new() };
        let mut tables = BTreeMap::from([(1, 0)]);
        let seen = records.pairs.iter().zip(counts).filter(|&(_, &count)| count > 0.0);
        for ((gap, from), alike) in &seen.chunk_by(|(pair, _)| (pair.gap, pair.from)) {
            let row = (likelihood.plan(gap, &mut tables) * states + from) * width;
            let mut total = 0.0;
            for (Pair { to, .. }, &weight) in alike {
                let entries = match *to {
                    Outcome::Seen(column) => row + column..row + column + 1,
                    Outcome::Operating => row..row + states,
                };
                likelihood.terms.push(LogTerm { entries, weight });
                total += weight;
            }
            // Each chance is then divided by that of having had no event.
            if records.is_of_survivors() {
                likelihood.terms.push(LogTerm { entries: row..row + states, weight: -total });
            }
        }
        likelihood
    }

    /// Where the table for a gap is, once the products that lead to it are planned.
    fn plan(&mut self, gap: usize, tables: &mut BTreeMap<usize, usize>) -> usize {
        let (&nearest, &table) = tables.range(..=gap).next_back().unwrap_or((&1, &0));
        if nearest == gap {
            return table;
        }
        // One product from the nearest table if that is at least halfway, and else from two halves.
        let part = nearest.max(gap / 2);
        let product = (self.plan(part, tables), self.plan(gap - part, tables));
        self.products.push(product);
        tables.insert(gap, self.products.len());
        self.products.len()
    }

    /// The multiplications in one pass over the plan.
    pub fn cost(&self) -> usize {
        self.products.len() * self.states * self.states * self.width
    }

    /// The log-likelihood, which is −∞ if some pair is impossible.
    pub fn of(&self, matrix: &[f64]) -> f64 {
        self.with_gradient(matrix).map_or(f64::NEG_INFINITY, |(value, _)| value)
    }

    /// The log-likelihood and its slope in each entry, unless some pair is impossible.
    pub fn with_gradient(&self, matrix: &[f64]) -> Option<(f64, Vec<f64>)> {
        // Floats are quicker, and do unless some chance is too small for them.
        self.evaluate::<f64>(matrix).or_else(|| self.evaluate::<Wide>(matrix))
    }

    /// The first of the records' pairs that is impossible, by `order`.
    pub fn first_impossible(
        records: &Records,
        matrix: &[f64],
        order: impl Fn(usize) -> usize,
    ) -> Option<usize> {
        let likelihood = Self::new(records, &records.counts);
        let tables = likelihood.tables::<Wide>(matrix);
        // The terms of positive weight are the pairs, in order.
        let terms = likelihood.terms.iter().filter(|term| term.weight > 0.0);
        terms
            .positions(|term| term.chance(&tables).logarithm().is_none())
            .min_by_key(|&at| order(at))
    }

    fn evaluate<R: Real>(&self, matrix: &[f64]) -> Option<(f64, Vec<f64>)> {
        crate::diagnostics::interrupt::poll();
        let tables = self.tables::<R>(matrix);
        let mut value = 0.0;
        let mut slopes = vec![R::of(0.0); tables.len()];
        for term in &self.terms {
            let chance = term.chance(&tables);
            value += term.weight * chance.logarithm()?;
            let slope = R::of(term.weight) / chance;
            slopes[term.entries.clone()].iter_mut().for_each(|entry| *entry = *entry + slope);
        }
        self.carry_back(&tables, &mut slopes);
        Some((value, slopes[..matrix.len()].iter().map(|slope| slope.float()).collect()))
    }

    /// The matrix, and then each product of the plan, end to end.
    fn tables<R: Real>(&self, matrix: &[f64]) -> Vec<R> {
        let size = matrix.len();
        let width = self.width;
        let mut tables = matrix.iter().map(|&entry| R::of(entry)).collect_vec();
        tables.resize(size * (self.products.len() + 1), R::of(0.0));
        for (&(left, right), table) in self.products.iter().zip(1..) {
            let (earlier, product) = tables.split_at_mut(table * size);
            let left = &earlier[left * size..][..size];
            let right = &earlier[right * size..][..size];
            for (factors, sum) in left.chunks_exact(width).zip(product.chunks_exact_mut(width)) {
                for (&factor, row) in factors.iter().zip(right.chunks_exact(width)) {
                    add_multiple(sum, factor, row);
                }
            }
        }
        tables
    }

    /// Passes the slopes of each product on to its two factors, last product first.
    fn carry_back<R: Real>(&self, tables: &[R], slopes: &mut [R]) {
        let size = self.states * self.width;
        let width = self.width;
        for (at, &(left, right)) in self.products.iter().enumerate().rev() {
            let (earlier, later) = slopes.split_at_mut((at + 1) * size);
            for (from, row_slopes) in later[..size].chunks_exact(width).enumerate() {
                for via in 0..self.states {
                    let entry = left * size + from * width + via;
                    let row = right * size + via * width;
                    earlier[entry] = earlier[entry] + dot(row_slopes, &tables[row..]);
                    add_multiple(&mut earlier[row..], tables[entry], row_slopes);
                }
            }
        }
    }
}

impl LogTerm {
    fn chance<R: Real>(&self, tables: &[R]) -> R {
        tables[self.entries.clone()].iter().fold(R::of(0.0), |sum, &entry| sum + entry)
    }
}

fn add_multiple<R: Real>(sum: &mut [R], factor: R, row: &[R]) {
    sum.iter_mut().zip(row).for_each(|(sum, &entry)| *sum = *sum + factor * entry);
}

fn dot<R: Real>(left: &[R], right: &[R]) -> R {
    left.iter().zip(right).fold(R::of(0.0), |sum, (&a, &b)| sum + a * b)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::records::tests::records;

    const MATRIX: [f64; 6] = [0.9, 0.08, 0.02, 0.05, 0.75, 0.2];

    fn assert_gradient_matches_differences(counts: &str, matrix: [f64; 6]) {
        let records = records(counts);
        let likelihood = Likelihood::new(&records, &records.counts);
        let (_, gradient) = likelihood.with_gradient(&matrix).unwrap();
        for (entry, slope) in gradient.into_iter().enumerate() {
            let moved = |by: f64| {
                let mut matrix = matrix;
                matrix[entry] += by;
                likelihood.of(&matrix)
            };
            let difference = (moved(1e-6) - moved(-1e-6)) / 2e-6;
            assert!(
                (slope - difference).abs() < 1e-5 * (1.0 + slope.abs()),
                "{slope} {difference}"
            );
        }
    }

    #[test]
    fn the_gradient_matches_differences() {
        let with_events = "A,A,1,5\nA,B,2,3\nB,D,7,2\nA,*,13,4\nB,A,40,1\nA,D,1,1\nB,B,41,2";
        assert_gradient_matches_differences(with_events, MATRIX);
        assert_gradient_matches_differences("A,A,3,5\nA,B,3,3\nB,A,17,1\nB,*,5,2", MATRIX);
        assert_gradient_matches_differences("A,B,90000,1\nB,D,2,9\nB,*,70001,1", MATRIX);
    }

    #[test]
    fn a_chance_too_small_for_a_float_keeps_its_logarithm() {
        let records = records("A,A,100000,1\nB,B,100000,2\nB,D,50001,1");
        let found = Likelihood::new(&records, &records.counts).of(&[0.9, 0.1, 0.0, 0.0, 0.5, 0.5]);
        let expected = 100_000.0 * 0.9f64.ln() + 250_001.0 * 0.5f64.ln();
        assert!((found - expected).abs() < 1e-6, "{found} {expected}");
    }
}
