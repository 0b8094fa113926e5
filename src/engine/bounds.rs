//! Whole numbers that are known only between bounds, because their low bits were dropped.
//!
//! Rounding is always outwards, so a sign that the bounds show is the true one. Until something is
//! dropped every width is 0, which costs nothing, and the arithmetic is exact.

use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{Signed, Zero};

use crate::scalar::words;

/// The precision at which nothing is ever dropped.
pub(crate) const EXACT: u64 = u64::MAX;
/// The bits that a walk keeps. It is repeated at the next of these only if rounding left it in doubt.
pub(super) const PRECISIONS: [u64; 3] = [384, 8192, EXACT];
/// How many bits a number may gain before it is rounded again.
const SLACK: u64 = 128;

/// A number from `low` to `low + width`.
#[derive(Clone, Debug, Default)]
pub(super) struct Bounds {
    pub low: BigInt,
    pub width: BigInt,
}

/// The same for each entry of a vector.
#[derive(Clone, Debug)]
pub(super) struct Enclosure {
    pub low: Vec<BigInt>,
    pub width: Vec<BigInt>,
}

impl Bounds {
    pub fn high(&self) -> BigInt {
        &self.low + &self.width
    }

    /// Whether it has a sign, which is plus or minus, if the bounds can tell.
    pub fn has(&self, sign: Sign) -> Option<bool> {
        let [at_low, at_high] = [self.low.sign(), self.high().sign()].map(|end| end == sign);
        (at_low == at_high).then_some(at_low)
    }

    pub fn plus(&self, other: &Self) -> Self {
        Self { low: &self.low + &other.low, width: &self.width + &other.width }
    }

    pub fn minus(&self, other: &Self) -> Self {
        Self { low: &self.low - other.high(), width: &self.width + &other.width }
    }

    /// The factor must not be negative.
    pub fn times(&self, factor: &BigInt) -> Self {
        Self { low: &self.low * factor, width: &self.width * factor }
    }

    /// The divisor must be positive.
    pub fn over(&self, divisor: &BigInt) -> Self {
        let low = self.low.div_floor(divisor);
        Self { width: self.high().div_ceil(divisor) - &low, low }
    }

    /// Divides by 2 to this power.
    pub fn dropping(&self, bits: u64) -> Self {
        // A shift rounds down, so the high end is shifted with its sign turned.
        let low = &self.low >> bits;
        let high = -(-self.high() >> bits);
        Self { width: high - &low, low }
    }

    /// The greater of it and 0.
    pub fn at_least_zero(self) -> Self {
        if self.low.is_negative() {
            Self { low: BigInt::zero(), width: self.high().max(BigInt::zero()) }
        } else {
            self
        }
    }
}

impl Enclosure {
    pub fn exact(low: Vec<BigInt>) -> Self {
        Self { width: vec![BigInt::zero(); low.len()], low }
    }

    pub fn entry(&self, at: usize) -> Bounds {
        Bounds { low: self.low[at].clone(), width: self.width[at].clone() }
    }

    pub fn is_exact(&self) -> bool {
        self.width.iter().all(Zero::is_zero)
    }

    /// The places of the entries that may not be 0. One that is 0 stays so, however it is rounded.
    pub fn support(&self) -> impl Iterator<Item = usize> {
        (0..self.low.len()).filter(|&at| !(self.low[at].is_zero() && self.width[at].is_zero()))
    }

    /// The length of its longest entry.
    pub fn words(&self) -> u64 {
        self.low.iter().map(words).max().unwrap_or(1)
    }

    /// Its image under a linear map that has no negative coefficient.
    pub fn mapped(&self, map: impl Fn(&[BigInt]) -> Vec<BigInt>) -> Self {
        let low = map(&self.low);
        if self.is_exact() { Self::exact(low) } else { Self { low, width: map(&self.width) } }
    }

    /// Its product with an exact vector.
    pub fn dot(&self, vector: &[BigInt]) -> Bounds {
        let mut sum = Bounds::default();
        for at in self.support().filter(|&at| !vector[at].is_zero()) {
            let spread = &self.width[at] * &vector[at];
            sum.low += &self.low[at] * &vector[at];
            // Against a negative entry, it is the high end that gives the least.
            if spread.is_negative() {
                sum.low += &spread;
                sum.width -= spread;
            } else {
                sum.width += spread;
            }
        }
        sum
    }

    /// Keeps about `precision` bits of the longest entry, and says how many were dropped from each.
    pub fn round(&mut self, precision: u64) -> u64 {
        let longest = self.low.iter().chain(&self.width).map(BigInt::bits).max().unwrap_or(0);
        let excess = longest.saturating_sub(precision);
        if excess <= SLACK {
            return 0;
        }
        for (low, width) in self.low.iter_mut().zip(&mut self.width) {
            let entry = Bounds { low: std::mem::take(low), width: std::mem::take(width) };
            let rounded = entry.dropping(excess);
            *low = rounded.low;
            *width = rounded.width;
        }
        excess
    }
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    fn all() -> impl Iterator<Item = (Bounds, Vec<i32>)> + Clone {
        iproduct!(-9..9, 0..4).map(|(low, width)| {
            (Bounds { low: low.into(), width: width.into() }, (low..=low + width).collect())
        })
    }

    #[track_caller]
    fn assert_spans(bounds: Bounds, values: impl Iterator<Item = f64>) {
        let (least, most) = values.minmax().into_option().unwrap();
        let ends = [least.floor(), most.ceil()].map(|end| BigInt::from(end as i32));
        assert_eq!([bounds.low.clone(), bounds.high()], ends);
    }

    #[test]
    fn each_operation_gives_the_tightest_bounds_that_hold() {
        for (bounds, values) in all() {
            let each = || values.iter().map(|&value| f64::from(value));
            assert_spans(bounds.times(&3.into()), each().map(|value| value * 3.0));
            assert_spans(bounds.over(&3.into()), each().map(|value| value / 3.0));
            assert_spans(bounds.dropping(2), each().map(|value| value / 4.0));
            assert_spans(bounds.clone().at_least_zero(), each().map(|value| value.max(0.0)));
            assert_eq!(bounds.has(Sign::Plus), each().map(|x| x > 0.0).all_equal_value().ok());
            assert_eq!(bounds.has(Sign::Minus), each().map(|x| x < 0.0).all_equal_value().ok());
        }
        for ((a, left), (b, right)) in all().cartesian_product(all()) {
            let pairs = || iproduct!(&left, &right).map(|(&x, &y)| (f64::from(x), f64::from(y)));
            assert_spans(a.plus(&b), pairs().map(|(x, y)| x + y));
            assert_spans(a.minus(&b), pairs().map(|(x, y)| x - y));
            let both = Enclosure { low: vec![a.low, b.low], width: vec![a.width, b.width] };
            assert_spans(
                both.dot(&[2.into(), (-3).into()]),
                pairs().map(|(x, y)| 2.0 * x - 3.0 * y),
            );
        }
    }
}
