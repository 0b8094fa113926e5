//! Many facilities' own numbers, all short decimals, on their way into a portfolio by columns.

use super::overrides::Overrides;
use crate::fast::{Column, POWERS_OF_TEN, vectorized};

/// A column for each overridden parameter so far. A decimal is given as its digits and its places.
pub(crate) struct Decimals<'a> {
    overrides: &'a Overrides,
    pub(super) columns: Vec<Column>,
    /// By column and row.
    pub(super) places: Vec<Vec<u8>>,
}

impl<'a> Decimals<'a> {
    /// No columns yet, unless the model's own values are not all short decimals.
    pub fn new(overrides: &'a Overrides) -> Option<Self> {
        (!overrides.has_long_defaults).then(|| Self {
            overrides,
            columns: Vec::new(),
            places: Vec::new(),
        })
    }

    /// The model's own value for the next column.
    pub fn next_default(&self) -> (u64, u8) {
        let default = &self.overrides.defaults[self.columns.len()];
        let digits = default.float() * POWERS_OF_TEN[usize::from(default.places())];
        (digits.round() as u64, default.places())
    }

    pub fn push_column(&mut self, digits: &[u32], places: Vec<u8>) {
        self.columns.push(vectorized(
            #[inline(always)]
            || Column::of_decimals(digits, &places),
        ));
        self.places.push(places);
    }
}
