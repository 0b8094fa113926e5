//! Efforts as whole numbers of one unit, so that floats add them up exactly.

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{FromPrimitive, ToPrimitive, Zero};

use super::error::PlanError;
use crate::scalar::{Cleared, whole};

/// Whole numbers up to this are floats, and so are the sums of a few.
const MAX_UNITS: f64 = 1e15;

/// The greatest number of which every effort is a multiple.
pub(super) struct Unit {
    size: BigRational,
    /// Each effort, in units.
    pub efforts: Vec<f64>,
}

impl Unit {
    /// There is at least one effort, and all are positive.
    pub fn of<'a>(
        efforts: impl Iterator<Item = &'a BigRational> + Clone,
    ) -> Result<Self, PlanError> {
        let Cleared { numerators, denominator } = Cleared::new(efforts);
        let common = numerators.iter().fold(Zero::zero(), |common, next| next.gcd(&common));
        let in_units = |effort| {
            Integer::div_floor(effort, &common).to_f64().filter(|&units| units <= MAX_UNITS)
        };
        let efforts: Option<Vec<f64>> = numerators.iter().map(in_units).collect();
        let efforts = efforts.ok_or(PlanError::UnwieldyNumbers)?;
        Ok(Self { size: BigRational::new(common, denominator), efforts })
    }

    /// How many whole units a capacity holds. Visits can use no more.
    pub fn within(&self, capacity: &BigRational) -> f64 {
        (capacity / &self.size).floor().to_f64().unwrap_or(f64::INFINITY).min(MAX_UNITS)
    }

    /// The effort of a whole number of units.
    pub fn times(&self, units: f64) -> BigRational {
        &self.size * whole(num_bigint::BigInt::from_f64(units).unwrap_or_default())
    }

    pub fn size(&self) -> &BigRational {
        &self.size
    }
}
