//! The log-likelihood of a one-period matrix, and its gradient.
//!
//! A matrix is [Q R], row by row. Its *k-period table* is Q^(k−1) [Q R]: the chance to be in each
//! state after k periods, and to suffer each event in the last of them. The table for a + b periods
//! is the Q part of the table for a, times the table for b. One plan of such products reaches every
//! gap, and the same plan run backwards gives the gradient.
//!
//! If visits change the state, A is a second table that is given, and each gap's is multiplied by it.
//! If an event is only known to lie in its gap, each event gets a row in which it stays for ever. A
//! table then has the chance to have suffered it in any of the periods.

use std::collections::BTreeMap;
use std::ops::Range;

use itertools::{Itertools, iproduct};
use pulp::{Simd, WithSimd};

use super::labels::Outcome;
use super::records::{Pair, Records};
use super::tiles::{Grid, Tile};
use super::wide::{Real, Wide};

// The places of the tables that are given.
const ONE_PERIOD: usize = 0;
const AFTER: usize = 1;

pub(super) struct Likelihood {
    states: usize,
    width: usize,
    /// The rows of a table: the states, and the events if they stay.
    rows: usize,
    /// The tables that are given: [Q R], and perhaps A.
    given: usize,
    grid: Grid,
    /// The two earlier tables whose product is each of the others.
    products: Vec<(usize, usize)>,
    terms: Vec<LogTerm>,
}

/// A weight times the logarithm of a sum of entries, from one row of a table.
struct LogTerm {
    table: usize,
    from: usize,
    columns: Range<usize>,
    weight: f64,
}

/// An evaluation in floats, compiled for the widest vectors that the processor has.
struct InFloats<'a> {
    likelihood: &'a Likelihood,
    matrix: &'a [f64],
}

impl WithSimd for InFloats<'_> {
    type Output = Option<(f64, Vec<f64>)>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        self.likelihood.evaluate::<f64>(self.matrix)
    }
}

impl Likelihood {
    /// The likelihood of the records' pairs, if each had been seen so many times.
    pub fn new(records: &Records, counts: &[f64]) -> Self {
        let states = records.labels.states.len();
        let width = records.labels.width();
        let rows = if records.law.found_at_visit { width } else { states };
        let mut likelihood = Self {
            states,
            width,
            rows,
            given: if records.law.has_after { 2 } else { 1 },
            grid: Grid::new(rows, width),
            products: Vec::new(),
            terms: Vec::new(),
        };
        let mut tables = BTreeMap::from([(1, ONE_PERIOD)]);
        let mut from_a_visit = BTreeMap::new();
        let seen = records.pairs.iter().zip(counts).filter(|&(_, &count)| count > 0.0);
        for ((gap, from), alike) in &seen.chunk_by(|(pair, _)| (pair.gap, pair.from)) {
            let mut table = likelihood.plan(gap, &mut tables);
            if records.law.has_after {
                table = *from_a_visit
                    .entry(gap)
                    .or_insert_with(|| likelihood.add_product(AFTER, table));
            }
            let mut total = 0.0;
            for (Pair { to, .. }, &weight) in alike {
                let columns = match *to {
                    Outcome::Seen(column) => column..column + 1,
                    Outcome::Operating => 0..states,
                };
                likelihood.terms.push(LogTerm { table, from, columns, weight });
                total += weight;
            }
            // Each chance is then divided by that of having had no event.
            if records.is_of_survivors() {
                likelihood.terms.push(LogTerm { table, from, columns: 0..states, weight: -total });
            }
        }
        likelihood
    }

    /// Where the table for a gap is, once the products that lead to it are planned.
    fn plan(&mut self, gap: usize, tables: &mut BTreeMap<usize, usize>) -> usize {
        let (&nearest, &table) = tables.range(..=gap).next_back().unwrap_or((&1, &ONE_PERIOD));
        if nearest == gap {
            return table;
        }
        // One product from the nearest table if that is at least halfway, and else from two halves.
        let part = nearest.max(gap / 2);
        let left = self.plan(part, tables);
        let right = self.plan(gap - part, tables);
        let table = self.add_product(left, right);
        tables.insert(gap, table);
        table
    }

    /// Plans one more product, and says where it is.
    fn add_product(&mut self, left: usize, right: usize) -> usize {
        self.products.push((left, right));
        self.given + self.products.len() - 1
    }

    /// The multiplications in one pass over the plan.
    pub fn cost(&self) -> usize {
        self.products.len() * self.rows * self.rows * self.width
    }

    /// The log-likelihood, which is −∞ if some pair is impossible.
    pub fn of(&self, matrix: &[f64]) -> f64 {
        self.with_gradient(matrix).map_or(f64::NEG_INFINITY, |(value, _)| value)
    }

    /// The log-likelihood and its slope in each entry, unless some pair is impossible.
    pub fn with_gradient(&self, matrix: &[f64]) -> Option<(f64, Vec<f64>)> {
        crate::diagnostics::interrupt::poll();
        // Floats are quicker, and do unless some chance is too small for them.
        let in_floats = pulp::Arch::new().dispatch(InFloats { likelihood: self, matrix });
        in_floats.or_else(|| self.evaluate::<Wide>(matrix))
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
            .positions(|term| likelihood.chance(term, &tables).logarithm().is_none())
            .min_by_key(|&at| order(at))
    }

    #[inline(always)]
    fn evaluate<R: Real>(&self, matrix: &[f64]) -> Option<(f64, Vec<f64>)> {
        let tables = self.tables::<R>(matrix);
        let mut value = 0.0;
        let mut slopes = vec![Tile::zero(); tables.len()];
        for term in &self.terms {
            let chance = self.chance(term, &tables);
            value += term.weight * chance.logarithm()?;
            let slope = R::of(term.weight) / chance;
            for column in term.columns.clone() {
                self.grid.add(&mut slopes[self.place(term.table)], term.from, column, slope);
            }
        }
        self.carry_back(&tables, &mut slopes);
        let slope =
            |(table, from, to)| self.grid.entry(&slopes[self.place(table)], from, to).float();
        Some((value, self.entries().map(slope).collect()))
    }

    /// The table, row and column of each entry of a matrix.
    #[inline(always)]
    fn entries(&self) -> impl Iterator<Item = (usize, usize, usize)> {
        iproduct!(0..self.given, 0..self.states, 0..self.width)
    }

    /// The tables that are given, and then each product of the plan, end to end.
    #[inline(always)]
    fn tables<R: Real>(&self, matrix: &[f64]) -> Vec<Tile<R>> {
        let mut tables = vec![Tile::zero(); self.place(self.given + self.products.len()).start];
        for ((table, from, to), &entry) in self.entries().zip(matrix) {
            self.grid.add(&mut tables[self.place(table)], from, to, R::of(entry));
        }
        for event in self.states..self.rows {
            self.grid.add(&mut tables[self.place(ONE_PERIOD)], event, event, R::of(1.0));
        }
        for (&(left, right), table) in self.products.iter().zip(self.given..) {
            let (earlier, product) = tables.split_at_mut(self.place(table).start);
            self.grid.add_product(product, &earlier[self.place(left)], &earlier[self.place(right)]);
        }
        tables
    }

    /// Passes the slopes of each product on to its two factors, last product first.
    #[inline(always)]
    fn carry_back<R: Real>(&self, tables: &[Tile<R>], slopes: &mut [Tile<R>]) {
        for (at, &(left, right)) in self.products.iter().enumerate().rev() {
            let (earlier, own) = slopes.split_at_mut(self.place(self.given + at).start);
            let left = self.place(left);
            let right = self.place(right);
            self.grid.add_product_turning_right(
                &mut earlier[left.clone()],
                own,
                &tables[right.clone()],
            );
            self.grid.add_product_turning_left(&mut earlier[right], &tables[left], own);
        }
    }

    #[inline(always)]
    fn chance<R: Real>(&self, term: &LogTerm, tables: &[Tile<R>]) -> R {
        let table = &tables[self.place(term.table)];
        let entries = term.columns.clone().map(|to| self.grid.entry(table, term.from, to));
        entries.fold(R::of(0.0), |sum, entry| sum + entry)
    }

    /// Where a table is, among all of them laid end to end.
    #[inline(always)]
    fn place(&self, table: usize) -> Range<usize> {
        table * self.grid.tiles()..(table + 1) * self.grid.tiles()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::records::PairLaw;
    use crate::fit::records::tests::records;

    const MATRIX: [f64; 6] = [0.9, 0.08, 0.02, 0.05, 0.75, 0.2];

    const AFTER_A_VISIT: [f64; 6] = [0.95, 0.05, 0.0, 0.6, 0.4, 0.0];

    fn assert_gradient_matches_differences(counts: &str, moves: [f64; 6]) {
        for (has_after, found_at_visit) in iproduct!([false, true], [false, true]) {
            let mut records = records(counts);
            records.law = PairLaw { has_after, found_at_visit };
            let after = if has_after { &AFTER_A_VISIT[..] } else { &[] };
            assert_slopes_match(&records, &[&moves, after].concat());
        }
    }

    fn assert_slopes_match(records: &Records, matrix: &[f64]) {
        let likelihood = Likelihood::new(records, &records.counts);
        let (_, gradient) = likelihood.with_gradient(matrix).unwrap();
        for (entry, slope) in gradient.into_iter().enumerate().filter(|&(at, _)| matrix[at] > 0.0) {
            let moved = |by: f64| {
                let mut matrix = matrix.to_vec();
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
