//! A matrix as it was written: numbers, with a name for each row and each column.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use crate::ModelError;
use crate::diagnostics::ErrorKind::{BadValue, TooLarge};
use crate::diagnostics::{NoteKind, Notes, quoted};
use crate::input::InputError;
use crate::model::{MAX_EVENTS, MAX_STATES, Place};
use crate::scalar::{Scalar, brief, float_excess, whole};

/// The most rows that may come before a matrix, and the most that may be remarks on it.
pub(super) const MAX_TITLE_ROWS: usize = 20;

/// The most rows or columns, with a row and a column of totals.
pub(super) const MAX_NAMES: usize = MAX_STATES + MAX_EVENTS + 1;

/// How far from 1 a few chances may sum, once each is rounded to two places.
pub(super) const ROUNDED_SUM: f64 = 0.02;

pub(super) struct Matrix {
    pub columns: Vec<String>,
    /// Where the header is in the file.
    pub offset: usize,
    pub rows: Vec<Row>,
}

pub(super) struct Row {
    pub name: String,
    pub offset: usize,
    pub chances: Vec<BigRational>,
}

/// Refuses more rows or columns than a model can have, in a matrix that begins at `offset`.
pub(super) fn require_size(names: usize, offset: usize) -> Result<(), InputError> {
    if names <= MAX_NAMES {
        return Ok(());
    }
    let cause = format!("the limit is {MAX_STATES} states and {MAX_EVENTS} events");
    Err(TooLarge.because(cause, "merge some states").on_row(offset))
}

impl Matrix {
    pub fn row(&self, name: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.name == name)
    }

    pub fn columns_without_rows(&self) -> impl Iterator<Item = &String> {
        self.columns.iter().filter(|&column| self.row(column).is_none())
    }

    /// Removes a column, and the row of the same name, and gives that name.
    pub fn remove_state(&mut self, column: usize) -> String {
        let name = self.columns.remove(column);
        self.rows.retain(|row| row.name != name);
        self.rows.iter_mut().for_each(|row| drop(row.chances.remove(column)));
        name
    }

    /// Points an error at its row, or else at the header.
    pub fn locate(&self, error: ModelError) -> InputError {
        let row = match &*error.place {
            Place::Row(name) | Place::Entry(name, _) => self.row(name),
            _ => None,
        };
        error.problem.on_row(row.map_or(self.offset, |row| row.offset))
    }

    pub fn transposed(self) -> Self {
        let row = |(at, name): (usize, &String)| Row {
            name: name.clone(),
            offset: self.offset,
            chances: self.rows.iter().map(|row| row.chances[at].clone()).collect(),
        };
        Self {
            rows: self.columns.iter().enumerate().map(row).collect(),
            columns: self.rows.iter().map(|row| row.name.clone()).collect(),
            offset: self.offset,
        }
    }

    /// Rounded figures count, and so do percentages. A column of an event may be empty.
    pub fn looks_transposed(&self) -> bool {
        let floats = self.rows.iter().map(Row::floats).collect_vec();
        let by_row = floats.iter().map(|row| row.iter().sum()).collect_vec();
        let by_column =
            (0..self.columns.len()).map(|at| floats.iter().map(|row| row[at]).sum()).collect_vec();
        let column_error = furthest_from_whole(&by_column);
        // The rows must be clearly worse, and by more than a float's own rounding.
        column_error < ROUNDED_SUM && furthest_from_whole(&by_row) > 3.0 * column_error + 1e-12
    }

    /// `=1-SUM(…)` can leave a speck below 0 where it should leave nothing. Any other negative is refused.
    pub fn clear_float_residue(&mut self, notes: &mut Notes) -> Result<(), InputError> {
        let mut cleared = None;
        for row in &mut self.rows {
            let speck = float_excess(self.columns.len()) * row.floats().iter().sum::<f64>();
            let entries = self.columns.iter().zip(&mut row.chances);
            for (to, chance) in entries.filter(|(_, chance)| chance.is_negative()) {
                let place = Place::Entry(row.name.clone(), to.clone());
                if !(speck.is_finite() && -f64::from_exact(chance) <= speck) {
                    let cause = format!("{place}, {}, is negative", quoted(&brief(chance)));
                    let remedy = "give chances for one period, and not rates";
                    return Err(BadValue.because(cause, remedy).on_row(row.offset));
                }
                cleared.get_or_insert(place);
                chance.set_zero();
            }
        }
        if let Some(place) = cleared {
            notes.tell(
                NoteKind::Numbers,
                format!("{place} is below 0 by a rounding of floats, and was read as 0"),
            );
        }
        Ok(())
    }

    /// A row that only stays, but not for certain, is more likely mistyped: it is kept, to be refused.
    pub fn absorbs(&self, row: &Row, normalize: bool) -> bool {
        let fits = |(to, chance): (&String, &BigRational)| {
            chance.is_zero()
                || *to == row.name && (normalize || chance.is_one() || *chance == whole(100))
        };
        self.columns.iter().zip(&row.chances).all(fits)
    }

    /// Makes events of the rows that are never left, but for those that are known to be states.
    pub fn drop_absorbing_rows(&mut self, normalize: bool, is_state: impl Fn(&str) -> bool) {
        let rows = std::mem::take(&mut self.rows).into_iter();
        self.rows =
            rows.filter(|row| is_state(&row.name) || !self.absorbs(row, normalize)).collect();
    }
}

/// The most by which a sum that is not 0 misses both 1 and 100, as a share.
fn furthest_from_whole(sums: &[f64]) -> f64 {
    let errors = sums.iter().filter(|&&sum| sum != 0.0);
    errors.map(|sum| f64::min((sum - 1.0).abs(), (sum / 100.0 - 1.0).abs())).fold(0.0, f64::max)
}

impl Row {
    pub fn floats(&self) -> Vec<f64> {
        self.chances.iter().map(f64::from_exact).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.chances.iter().all(Zero::is_zero)
    }
}
