//! The range of a number that is only known roughly.

use std::fmt;

use num_rational::BigRational;

use crate::scalar::{Scalar, brief};

/// The range in which a chance or a penalty may lie, with both its ends.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interval {
    /// The least that it may be.
    pub low: BigRational,
    /// The most.
    pub high: BigRational,
}

impl Interval {
    /// Whether the number is within it.
    pub fn holds(&self, number: &BigRational) -> bool {
        self.low.compare(number).is_le() && number.compare(&self.high).is_le()
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", brief(&self.low), brief(&self.high))
    }
}
