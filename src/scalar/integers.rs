//! Rationals as integers over one denominator, where arithmetic needs no gcd.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// A vector of rationals with its denominators cleared.
#[derive(Clone, Debug)]
pub(crate) struct Cleared {
    pub numerators: Vec<BigInt>,
    /// Always positive.
    pub denominator: BigInt,
}

impl Cleared {
    pub fn new<'a>(numbers: impl IntoIterator<Item = &'a BigRational> + Clone) -> Self {
        let denominators = numbers.clone().into_iter().map(BigRational::denom);
        let denominator = denominators.fold(BigInt::one(), lcm);
        let scale = |number: &BigRational| number.numer() * (&denominator / number.denom());
        let numerators = numbers.into_iter().map(scale).collect();
        Self { numerators, denominator }
    }
}

/// The least common multiple, quick when `next` is short or already divides `all`.
pub(crate) fn lcm(all: BigInt, next: &BigInt) -> BigInt {
    let remainder = &all % next;
    if remainder.is_zero() { all } else { all * (next / next.gcd(&remainder)) }
}

/// The length of an integer in 64-bit words, the unit in which work is counted.
pub(crate) fn words(number: &BigInt) -> u64 {
    number.bits() / 64 + 1
}
