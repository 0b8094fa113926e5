//! Facilities' own values of one parameter, on their way into a portfolio.

use std::collections::BTreeMap;
use std::sync::Arc;

use num_rational::BigRational;

use crate::scalar::{Compact, MANY_PLACES, shortest_decimal};

/// A value for each of some rows.
pub(super) struct OwnValues {
    pub floats: Vec<f64>,
    pub places: Vec<u8>,
    /// Those that are not the shortest decimals of their floats, by row.
    pub long: BTreeMap<usize, Arc<BigRational>>,
}

impl OwnValues {
    #[inline(always)]
    pub fn new(rows: usize, mut value: impl FnMut(usize) -> Compact) -> Self {
        let (mut floats, mut places, mut long) =
            (vec![0.0; rows], vec![MANY_PLACES; rows], BTreeMap::new());
        for (row, (float, places)) in floats.iter_mut().zip(&mut places).enumerate() {
            match value(row) {
                Compact::Decimal(nearest, count) => (*float, *places) = (nearest, count),
                Compact::Long(nearest, exact) => {
                    *float = nearest;
                    long.insert(row, exact);
                }
            }
        }
        Self { floats, places, long }
    }

    pub fn exact(&self, row: usize) -> BigRational {
        exact_value(self.floats[row], self.long.get(&row))
    }
}

pub(super) fn exact_value(float: f64, long: Option<&Arc<BigRational>>) -> BigRational {
    long.map_or_else(|| shortest_decimal(float), |exact| BigRational::clone(exact))
}
