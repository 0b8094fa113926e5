//! Periods as numbers that can be ordered, with `never` after all the others.

use num_rational::BigRational;

use crate::engine::{value_at, value_of_never};
use crate::model::{Model, Period};

/// Stands for the period `never`.
pub(super) const NEVER: usize = usize::MAX;

/// Where a period comes among the others.
pub(super) fn position(period: Period) -> usize {
    if let Period::At(period) = period { period } else { NEVER }
}

pub(super) fn period_at(position: usize) -> Period {
    if position == NEVER { Period::Never } else { Period::At(position) }
}

/// V(period), unless it is past the work limit.
pub(super) fn value_of(model: &Model, period: Period) -> Option<BigRational> {
    match period {
        Period::At(period) => value_at(model, period).ok(),
        _ => value_of_never(model)?.finite().cloned(),
    }
}
