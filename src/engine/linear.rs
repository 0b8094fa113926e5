//! Linear equations in integers, by Bareiss's fraction-free elimination.
//!
//! The arithmetic is in dashu's integers, which multiply and divide long numbers faster than num-bigint's.

use dashu_int::IBig;
use itertools::Itertools;
use num_bigint::BigInt;

use super::work::karatsuba_cost;
use crate::diagnostics::interrupt;
use crate::scalar::long::{from_dashu, to_dashu};

/// Each new entry takes two products, and a division that costs as much as two more.
const PRODUCTS_AN_ENTRY: f64 = 4.0;

/// The solutions of some equations, for each of their right sides.
pub(crate) struct Solutions {
    /// For each unknown, its numerator for each right side.
    pub numerators: Vec<Vec<BigInt>>,
    /// The determinant, which is positive.
    pub denominator: BigInt,
}

/// Each row has a coefficient for each unknown, and then its right sides.
///
/// There is no pivoting, so the leading minors must be positive. Those of I − P are, if a chain
/// that moves by P is sure to end.
pub(crate) fn solve_linear(rows: &[Vec<BigInt>]) -> Solutions {
    let mut rows = rows.iter().map(|row| row.iter().map(to_dashu).collect()).collect_vec();
    let determinant = triangulate(&mut rows);
    let solved = substitute_back(&rows, &determinant).into_iter();
    Solutions {
        numerators: solved.map(|sides| sides.into_iter().map(from_dashu).collect()).collect(),
        denominator: from_dashu(determinant),
    }
}

/// The cost of [`solve_linear`]. After each pivot, entries are as long as all rows so far together.
pub(crate) fn linear_cost(rows: &[Vec<BigInt>]) -> u64 {
    let mut bits = 0;
    let mut cost = 0.0;
    for (done, row) in rows.iter().enumerate() {
        bits += row.iter().map(BigInt::bits).max().unwrap_or(0);
        let entries = (rows.len() - done) * (row.len() - done);
        cost += PRODUCTS_AN_ENTRY * entries as f64 * karatsuba_cost(bits / 64 + 2);
    }
    cost as u64
}

/// Gives the determinant. Entries below the diagonal are left as they were, and stand for 0.
fn triangulate(rows: &mut [Vec<IBig>]) -> IBig {
    let mut last_pivot = IBig::ONE;
    for done in 0..rows.len() {
        let (above, below) = rows.split_at_mut(done + 1);
        let pivot = &above[done];
        for row in below {
            interrupt::poll();
            for column in done + 1..row.len() {
                let minor = &row[column] * &pivot[done] - &row[done] * &pivot[column];
                row[column] = minor / &last_pivot;
            }
        }
        last_pivot = pivot[done].clone();
    }
    last_pivot
}

fn substitute_back(rows: &[Vec<IBig>], determinant: &IBig) -> Vec<Vec<IBig>> {
    let size = rows.len();
    let mut solved = vec![Vec::new(); size];
    for (at, row) in rows.iter().enumerate().rev() {
        interrupt::poll();
        let (coefficients, sides) = row.split_at(size);
        for (side, right) in sides.iter().enumerate() {
            let known: IBig =
                (at + 1..size).map(|later| &coefficients[later] * &solved[later][side]).sum();
            solved[at].push((right * determinant - known) / &coefficients[at]);
        }
    }
    solved
}
