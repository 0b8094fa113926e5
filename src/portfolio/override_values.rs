//! Facilities' values of one overridden parameter, on their way into a portfolio.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_rational::BigRational;

use super::membership::select;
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
        let mut values = Self::unread(1);
        values.set(0, Compact::of(number));
        values
    }

    /// So many rows, each of which is yet to be set.
    pub fn unread(rows: usize) -> Self {
        Self::new(vec![0.0; rows], vec![MANY_PLACES; rows])
    }

    /// The values of only these rows, which are in order.
    pub fn select(&self, rows: &[u16]) -> Self {
        let mut values = Self::new(select(&self.floats, rows), select(&self.places, rows));
        if !self.long.is_empty() {
            let long = |(at, &row): (usize, &u16)| Some((at, self.long.get(&row.into())?.clone()));
            values.long = rows.iter().enumerate().filter_map(long).collect();
        }
        values
    }

    /// Puts back what [`select`](Self::select) took, with any changes to it.
    pub fn put_back(&mut self, rows: &[u16], selected: Self) {
        for (at, row) in rows.iter().map(|&row| usize::from(row)).enumerate() {
            self.floats[row] = selected.floats[at];
            self.places[row] = selected.places[at];
            self.long.remove(&row);
        }
        self.long.extend(selected.long.into_iter().map(|(at, exact)| (rows[at].into(), exact)));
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
