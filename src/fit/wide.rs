//! Numbers too small for a float, such as the chance to stay put for 50,000 periods.

use std::ops::{Add, Div, Mul};

/// What the likelihood is computed in.
pub(super) trait Real:
    Copy + Add<Output = Self> + Mul<Output = Self> + Div<Output = Self>
{
    fn of(float: f64) -> Self;

    /// The nearest float.
    fn float(self) -> f64;

    /// The natural logarithm, unless the number is 0 or may have lost digits to underflow.
    fn logarithm(self) -> Option<f64>;

    /// `sum`, plus `factor` times `row`.
    fn add_multiple(sum: [Self; 4], factor: Self, row: [Self; 4]) -> [Self; 4];
}

impl Real for f64 {
    fn of(float: f64) -> Self {
        float
    }

    fn float(self) -> f64 {
        self
    }

    fn logarithm(self) -> Option<f64> {
        // This is so far above the least float that any terms which underflowed do not matter.
        (self > 1e-200).then(|| self.ln())
    }

    #[inline(always)]
    fn add_multiple(sum: [Self; 4], factor: Self, row: [Self; 4]) -> [Self; 4] {
        [
            sum[0] + factor * row[0],
            sum[1] + factor * row[1],
            sum[2] + factor * row[2],
            sum[3] + factor * row[3],
        ]
    }
}

/// 2^128. Scaling by a power of two is exact.
const UNIT: f64 = u128::MAX as f64;

/// `digits` × `UNIT` to the power `units`, where `digits` is 0 or within a `UNIT` of 1.
#[derive(Clone, Copy)]
pub(super) struct Wide {
    digits: f64,
    units: i32,
}

impl Wide {
    fn new(mut digits: f64, mut units: i32) -> Self {
        while digits.abs() > UNIT && digits.is_finite() {
            digits /= UNIT;
            units += 1;
        }
        while digits.abs() < 1.0 / UNIT && digits != 0.0 {
            digits *= UNIT;
            units -= 1;
        }
        Self { digits, units }
    }
}

impl Real for Wide {
    fn of(float: f64) -> Self {
        Self::new(float, 0)
    }

    fn float(self) -> f64 {
        // Five units is far past any slope that matters, and leaves room to add slopes up.
        self.digits * UNIT.powi(self.units.min(5))
    }

    fn logarithm(self) -> Option<f64> {
        (self.digits > 0.0).then(|| self.digits.ln() + f64::from(self.units) * UNIT.ln())
    }

    // A copy at each of a tile's sixteen calls would be slow to compile, and no quicker.
    #[inline(never)]
    fn add_multiple(sum: [Self; 4], factor: Self, row: [Self; 4]) -> [Self; 4] {
        if factor.digits == 0.0 {
            return sum;
        }
        std::array::from_fn(|at| sum[at] + factor * row[at])
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        if self.digits == 0.0 {
            return other;
        }
        if other.digits != 0.0 && other.units > self.units {
            return other + self;
        }
        // A 0 may have any units, and must not be multiplied by infinity.
        let smaller = other.digits * UNIT.powi((other.units - self.units).min(0));
        Self::new(self.digits + smaller, self.units)
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self::new(self.digits * other.digits, self.units + other.units)
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        Self::new(self.digits / other.digits, self.units - other.units)
    }
}
