//! One facility's own numbers, on their way into a portfolio.

use num_rational::BigRational;

use super::number::{Number, shortest_decimal};
use super::overrides::Overrides;

/// A value for each overridden parameter. It is reused from row to row.
pub(crate) struct Values {
    pub(super) floats: Vec<f64>,
    pub(super) places: Vec<u8>,
    /// Those that their floats do not tell, by column.
    pub(super) long: Vec<(usize, BigRational)>,
}

impl Values {
    pub fn new(overrides: &Overrides) -> Self {
        let count = overrides.defaults.len();
        Self { floats: vec![0.0; count], places: vec![0; count], long: Vec::new() }
    }

    /// Begins a row, in which every column must then be set once.
    #[inline]
    pub fn begin(&mut self) {
        self.long.clear();
    }

    #[inline]
    pub fn set_default(&mut self, overrides: &Overrides, column: usize) {
        let default = &overrides.defaults[column];
        (self.floats[column], self.places[column]) =
            (overrides.default_floats[column], default.places());
    }

    #[inline(always)]
    pub fn set_decimal(&mut self, overrides: &Overrides, column: usize, float: f64, places: u8) {
        (self.floats[column], self.places[column]) = (float, places);
        if overrides.has_long_defaults && float == overrides.default_floats[column] {
            self.long.push((column, shortest_decimal(float)));
        }
    }

    pub fn set(&mut self, overrides: &Overrides, column: usize, number: Number) {
        (self.floats[column], self.places[column]) = (number.float(), number.places());
        match number {
            Number::Decimal(float, places) => self.set_decimal(overrides, column, float, places),
            Number::Long(exact) => self.long.push((column, *exact)),
        }
    }

    pub(super) fn exact(&self, overrides: &Overrides, column: usize) -> BigRational {
        let long = self.long.iter().find(|(at, _)| *at == column).map(|(_, exact)| exact);
        overrides.exact(column, self.floats[column], long)
    }
}
