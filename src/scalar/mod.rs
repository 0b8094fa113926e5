//! The numbers that models are made of, and how they are read and shown.

mod compact;
mod digits;
mod display;
mod integers;
pub(crate) mod json;
pub(crate) mod long;
mod marks;
mod parse;
mod random;
mod short;
mod simplest;

use std::cmp::Ordering;
use std::fmt::Debug;

use num_rational::BigRational;
use num_traits::{Num, ToPrimitive, Zero};

pub(crate) use compact::{
    Compact, MANY_PLACES, POWERS_OF_TEN, float_excess, shortest_decimal, to_float,
};
pub(crate) use digits::{push_shortest, push_ten_decimals, push_whole, shortest_word};
pub(crate) use display::{brief, contrast, plain, significant};
pub use display::{decimal, readable};
pub(crate) use integers::{Cleared, lcm, words};
pub use marks::DecimalMark;
pub(crate) use marks::{NumberReader, ungrouped};
pub(crate) use parse::{MAX_DIGITS, is_too_long};
pub use parse::{NumberError, parse_number};
pub(crate) use random::{Random, random_for_part};
pub(crate) use simplest::simplest_between;

/// A number that the paper's equations can be evaluated in: [`BigRational`] or `f64`.
pub trait Scalar: Num + Clone + Debug {
    /// The nearest value to an exact number.
    fn from_exact(number: &BigRational) -> Self;

    /// Orders two numbers.
    ///
    /// Prefer this to `<` and `==` on long rationals: theirs recurse, and overflow the stack on
    /// near-equal values of some 60,000 bits.
    fn compare(&self, other: &Self) -> Ordering;

    /// The length in bits of the numbers' common denominator, or 0 for a type of fixed size.
    /// It serves only to estimate work.
    #[doc(hidden)]
    fn denominator_bits<'a>(_numbers: impl Iterator<Item = &'a Self>) -> u64
    where
        Self: 'a,
    {
        0
    }
}

impl Scalar for BigRational {
    fn from_exact(number: &BigRational) -> Self {
        number.clone()
    }

    fn compare(&self, other: &Self) -> Ordering {
        (self.numer() * other.denom()).cmp(&(other.numer() * self.denom()))
    }

    fn denominator_bits<'a>(numbers: impl Iterator<Item = &'a Self>) -> u64 {
        numbers.map(Self::denom).fold(1.into(), lcm).bits()
    }
}

impl Scalar for f64 {
    fn from_exact(number: &BigRational) -> Self {
        number.to_f64().unwrap_or(f64::NAN)
    }

    fn compare(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or_else(|| self.total_cmp(other))
    }
}

/// A whole number as a rational.
pub(crate) fn whole(number: impl Into<num_bigint::BigInt>) -> BigRational {
    BigRational::from_integer(number.into())
}

/// Σ weight × quantity, skipping weights of 0, since each sum of rationals takes a gcd.
pub(crate) fn weigh(weights: &[BigRational], quantities: &[BigRational]) -> BigRational {
    weights.iter().zip(quantities).filter(|(weight, _)| !weight.is_zero()).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use num_bigint::BigInt;

    use super::*;

    #[test]
    fn near_equal_long_rationals_compare_without_recursing() {
        // Neighbouring ratios of Fibonacci numbers share all but the end of a continued fraction.
        let mut small = BigInt::from(1);
        let mut large = BigInt::from(1);
        for _ in 0..100_000 {
            small += &large;
            std::mem::swap(&mut small, &mut large);
        }
        let below_the_golden_ratio = BigRational::new_raw(large.clone(), small.clone());
        let above_it = BigRational::new_raw(&large + small, large);
        assert_eq!(below_the_golden_ratio.compare(&above_it), Ordering::Less);
    }

    #[test]
    fn both_float_zeros_are_equal() {
        assert_eq!(0.0.compare(&-0.0), Ordering::Equal);
    }
}
