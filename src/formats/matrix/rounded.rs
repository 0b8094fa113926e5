//! What a matrix's numbers add up to, allowing for how they were rounded.

use itertools::Itertools;
use nalgebra::{DMatrix, DVector};

use super::written::{Matrix, Row};
use crate::formats::rounding::{Rounding, explains};

/// A mean that fits to these shares of a row is likely, and surely, no accident.
const LIKELY: f64 = 5e-3;
const SURELY: f64 = 5e-4;
/// Floats leave a weight of 0 smaller than this.
const NO_WEIGHT: f64 = 1e-9;
/// How far the weights of a mean may sum from 1, since they absorb the rounding of its parts.
const WEIGHTS_SLACK: f64 = 0.05;
/// The cost on each weight: enough to make the least squares unique, and too little to move them.
const RIDGE: f64 = 1e-7;

/// The rows in floats, with how far rounding may have moved each number.
pub(super) struct RoundedRows {
    rows: Vec<Vec<f64>>,
    slack: Vec<Vec<f64>>,
}

/// Whether a row is the sum or a mean of the others.
#[derive(Clone, Copy)]
pub(super) enum Blend {
    Not,
    /// It is, but among so few rows or columns many another would be.
    Perhaps,
    /// It is, to the few digits that there are.
    Likely,
    Surely,
}

impl RoundedRows {
    pub fn of(matrix: &Matrix) -> Self {
        let rounding = Rounding::of(matrix.rows.iter().flat_map(|row| &row.chances));
        let rows = matrix.rows.iter().map(Row::floats).collect_vec();
        let slack =
            rows.iter().map(|row| row.iter().map(|&number| rounding.slack(number)).collect());
        Self { slack: slack.collect(), rows }
    }

    /// The rows that are not all zeros, without any one of them.
    pub fn rows_but(&self, left_out: Option<usize>) -> Vec<usize> {
        let filled = self.rows.iter().positions(|row| row.iter().any(|&number| number != 0.0));
        filled.filter(|&row| Some(row) != left_out).collect()
    }

    pub fn is_zero(&self, row: usize, column: usize) -> bool {
        self.rows[row][column] == 0.0
    }

    pub fn is_largest(&self, row: usize, column: usize) -> bool {
        self.rows[row].iter().all(|&other| other <= self.rows[row][column])
    }

    /// Whether a number is the sum of the rest of its row.
    pub fn is_total(&self, row: usize, column: usize) -> bool {
        let rest = without(&self.rows[row], Some(column)).sum();
        explains(rest, self.rows[row][column], self.slack[row].iter().sum())
    }

    /// Whether a number is the sum of the rest of its column.
    pub fn is_sum_of_column(&self, row: usize, column: usize) -> bool {
        self.rows.iter().map(|row| row[column]).sum::<f64>() == 2.0 * self.rows[row][column]
    }

    /// Whether the rows all sum to 1, or all to 100.
    pub fn are_chances(&self, rows: &[usize]) -> bool {
        self.all_sum_to(1.0, rows, None) || self.all_sum_to(100.0, rows, None)
    }

    /// The same without one column, unless that only shows that each row counts a single case.
    pub fn are_chances_without(&self, rows: &[usize], column: usize) -> bool {
        self.has_fractions() && self.all_sum_to(1.0, rows, Some(column))
            || self.all_sum_to(100.0, rows, Some(column))
    }

    fn all_sum_to(&self, whole: f64, rows: &[usize], left_out: Option<usize>) -> bool {
        let sum = |numbers: &[f64]| without(numbers, left_out).sum();
        rows.iter().all(|&row| explains(sum(&self.rows[row]), whole, sum(&self.slack[row])))
    }

    pub fn has_fractions(&self) -> bool {
        self.rows.iter().flatten().any(|number| number.fract() != 0.0)
    }

    /// Whether a column has whole numbers above 1.
    pub fn are_counts(&self, rows: &[usize], column: usize) -> bool {
        rows.iter()
            .map(|&row| self.rows[row][column])
            .all(|number| number > 1.0 && number.fract() == 0.0)
    }

    /// Counts have the sum of their rows for totals, and chances a weighted mean.
    pub fn blend(&self, row: usize, left_out: Option<usize>) -> Blend {
        let others = self.rows_but(Some(row));
        let target = DVector::from_vec(without(&self.rows[row], left_out).collect());
        let numbers = others.iter().flat_map(|&other| without(&self.rows[other], left_out));
        let parts = DMatrix::from_iterator(target.len(), others.len(), numbers);
        let slack =
            self.slack.iter().flat_map(|slack| without(slack, left_out)).fold(0.0, f64::max);
        // As shares of the row, so that the tests below have no units.
        let scale = target.sum();
        let parts = parts / scale;
        let target = target / scale;
        let slack = slack / scale;
        if parts.is_empty() || !parts.iter().chain(&target).all(|number| number.is_finite()) {
            return Blend::Not;
        }
        let furthest = (parts.column_sum() - &target).amax();
        match (explains(1.0 + furthest, 1.0, slack * (others.len() + 1) as f64), others.len()) {
            (true, 1) => Blend::Perhaps,
            (true, _) => Blend::Surely,
            (false, _) => as_mean(&parts, &target, slack),
        }
    }
}

/// Whether `target` is a mean of the columns of `parts`, in which each has a share.
fn as_mean(parts: &DMatrix<f64>, target: &DVector<f64>, slack: f64) -> Blend {
    let Some(weights) = least_squares(parts, target) else { return Blend::Not };
    // The target was rounded, and so were the parts. The weights absorb some of that.
    let spare_equations = parts.nrows().saturating_sub(parts.ncols()).max(1);
    let allowed = 2.5 * slack * (spare_equations as f64).sqrt() + NO_WEIGHT;
    let fits = explains(1.0 + (parts * &weights - target).norm(), 1.0, allowed);
    // Rounding can take the weight of a rare state a little below 0.
    let has_share = |&weight: &f64| weight.abs() > NO_WEIGHT && weight > -4.0 * allowed;
    if !(fits && (weights.sum() - 1.0).abs() < WEIGHTS_SLACK && weights.iter().all(has_share)) {
        return Blend::Not;
    }
    let is_telling = weights.min() > 0.0 && (2..parts.nrows()).contains(&parts.ncols());
    match allowed {
        ..SURELY if is_telling => Blend::Surely,
        ..LIKELY if is_telling => Blend::Likely,
        _ => Blend::Perhaps,
    }
}

/// The weights that come nearest. A slight cost on each shares them out among parts that are alike.
fn least_squares(parts: &DMatrix<f64>, target: &DVector<f64>) -> Option<DVector<f64>> {
    let (equations, unknowns) = parts.shape();
    let mut system = parts.clone().resize_vertically(equations + unknowns, 0.0);
    system.rows_mut(equations, unknowns).fill_diagonal(RIDGE);
    let (q, r) = system.qr().unpack();
    r.solve_upper_triangular(&q.rows(0, equations).tr_mul(target))
}

fn without(numbers: &[f64], left_out: Option<usize>) -> impl Iterator<Item = f64> {
    numbers
        .iter()
        .enumerate()
        .filter(move |&(at, _)| Some(at) != left_out)
        .map(|(_, &number)| number)
}
