//! Solving linear inequalities in one unknown, in floats.

use crate::scalar::simplest_between;
use crate::search::candidate::Fraction;

/// What rounding could explain. The models have small denominators, so true differences are larger.
pub(super) const NOISE: f64 = 1e-11;

/// The values of an unknown from `low` to `high`. There are none if `high` is below `low`.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub low: f64,
    pub high: f64,
}

/// `constant + slope x`.
#[derive(Clone, Copy)]
pub(super) struct Affine {
    pub constant: f64,
    pub slope: f64,
}

impl Window {
    pub const NON_NEGATIVE: Self = Self { low: 0.0, high: f64::INFINITY };

    pub fn point(at: f64) -> Self {
        Self { low: at, high: at }
    }

    pub fn times(self, factor: f64) -> Self {
        Self { low: self.low * factor, high: self.high * factor }
    }

    pub fn within(self, other: Self) -> Self {
        Self { low: self.low.max(other.low), high: self.high.min(other.high) }
    }

    /// The part from `low` up.
    pub fn above(self, low: f64) -> Self {
        Self { low: self.low.max(low), ..self }
    }

    pub fn is_empty(self) -> bool {
        !self.low.is_finite() || self.low > self.high + NOISE
    }

    /// The part where a function is at least `least`.
    pub fn where_at_least(self, function: Affine, least: f64) -> Self {
        let surplus_at_zero = function.constant - least;
        let root = -surplus_at_zero / function.slope;
        if function.slope > NOISE {
            self.above(root)
        } else if function.slope < -NOISE {
            Self { high: self.high.min(root), ..self }
        } else if surplus_at_zero >= -NOISE {
            self
        } else {
            // No unknown here is negative, so this leaves nothing.
            Self { high: -1.0, ..self }
        }
    }

    /// The part where a function is at most 0.
    pub fn where_not_positive(self, function: Affine) -> Self {
        self.where_at_least(Affine { constant: -function.constant, slope: -function.slope }, 0.0)
    }

    /// The fraction in it with the least denominator. The window is first widened by the noise, so
    /// that an end which is a simple fraction is found exactly.
    pub fn simplest(self) -> Option<Fraction> {
        let low = self.low * (1.0 - NOISE) - NOISE;
        let high = self.high * (1.0 + NOISE) + NOISE;
        simplest_between(low, high)
    }
}
