//! Facilities' values of one overridden parameter, on their way into a portfolio.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_rational::BigRational;

use crate::scalar::{Compact, MANY_PLACES, shortest_decimal};

/// A value for each of some rows.
pub(super) struct OverrideValues {
    pub floats: Vec<f64>,
    pub places: Vec<u8>,
    /// Those that are not the shortest decimals of their floats, by row.
    pub long: BTreeMap<usize, Arc<BigRational>>,
}

impl OverrideValues {
    /// The floats of decimals, and their places.
    pub fn new(floats: Vec<f64>, places: Vec<u8>) -> Self {
        Self { floats, places, long: BTreeMap::new() }
    }

    pub fn one(number: &BigRational) -> Self {
        Self::repeated(&Compact::of(number), 1)
    }

    /// The same value for so many rows.
    pub fn repeated(number: &Compact, rows: usize) -> Self {
        let mut values = Self::new(vec![0.0; rows], vec![MANY_PLACES; rows]);
        (0..rows).for_each(|row| values.set(row, number.clone()));
        values
    }

    pub fn set(&mut self, row: usize, number: Compact) {
        self.places[row] = number.places();
        match number {
            Compact::Decimal(float, _) => {
                self.floats[row] = float;
                self.long.remove(&row);
            }
            Compact::Long(float, exact) => {
                self.floats[row] = float;
                self.long.insert(row, exact);
            }
        }
    }

    pub fn exact(&self, row: usize) -> BigRational {
        exact_value(self.floats[row], self.long.get(&row))
    }
}

/// A value is its float's shortest decimal, unless a `long` one was kept for it.
pub(super) fn exact_value(float: f64, long: Option<&Arc<BigRational>>) -> BigRational {
    long.map_or_else(|| shortest_decimal(float), |exact| BigRational::clone(exact))
}
