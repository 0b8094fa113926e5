//! Many facilities' own numbers, all short decimals, on their way into a portfolio by columns.

use super::overrides::Overrides;
use crate::fast::{Column, POWERS_OF_TEN};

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

    /// Adds the next column, unless one of its decimals is missing or has too many digits.
    #[inline]
    pub fn push_column(
        &mut self,
        decimals: impl ExactSizeIterator<Item = Option<(u64, u8)>>,
    ) -> Option<()> {
        let (mut digits, mut places) = (vec![0; decimals.len()], vec![0; decimals.len()]);
        for ((digits, places), decimal) in digits.iter_mut().zip(&mut places).zip(decimals) {
            let decimal = decimal?;
            (*digits, *places) = (decimal.0.try_into().ok()?, decimal.1);
        }
        self.columns.push(Column::of_decimals(&digits, &places));
        self.places.push(places);
        Some(())
    }
}
