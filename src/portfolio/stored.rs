//! Facilities' own values, as a part of a portfolio stores them.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::override_values::{OverrideValues, exact_value};
use crate::fast::Column;

/// Each value is the shortest decimal of its float, unless it is among the `long` ones.
#[derive(Debug, Default)]
pub(super) struct StoredValues {
    /// The floats, for each overridden parameter.
    pub columns: Vec<Column>,
    /// By row, and then by column.
    long: BTreeMap<(usize, usize), Arc<BigRational>>,
}

/// One row's values, in a form that is quick to compare and to hash.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct ValuesKey<'a> {
    float_bits: Vec<u64>,
    /// The column, numerator and denominator of each long one. A fraction's own `==` recurses.
    long: Vec<(usize, &'a BigInt, &'a BigInt)>,
}

impl StoredValues {
    /// Adds the rows from `first` on, which come as a list of values for each parameter.
    pub fn append(&mut self, first: usize, values: Vec<OverrideValues>) {
        self.columns.resize_with(values.len(), Column::default);
        for (column, own) in values.into_iter().enumerate() {
            let most_places = own.places.iter().copied().fold(0, u8::max);
            self.columns[column].extend(&own.floats, most_places);
            for (row, exact) in own.long {
                self.long.insert((first + row, column), exact);
            }
        }
    }

    /// A row's value of each parameter.
    pub fn exact(&self, row: usize) -> impl Iterator<Item = BigRational> {
        let columns = self.columns.iter().enumerate();
        columns.map(move |(at, column)| exact_value(column.get(row), self.long.get(&(row, at))))
    }

    pub fn key(&self, row: usize) -> ValuesKey<'_> {
        let long = self.long.range((row, 0)..(row + 1, 0));
        ValuesKey {
            float_bits: self.columns.iter().map(|column| column.get(row).to_bits()).collect(),
            long: long
                .map(|(&(_, column), exact)| (column, exact.numer(), exact.denom()))
                .collect(),
        }
    }
}
