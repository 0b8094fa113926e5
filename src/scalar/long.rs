//! Fractions of many thousands of digits.
//!
//! num-bigint's gcd takes a pass over a number for each of its bits. dashu has Lehmer's, and
//! multiplies and prints long numbers faster too.

use dashu_int::ops::Gcd;
use dashu_int::{IBig, UBig};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::Cleared;

/// Below this many bits, a second thread or a conversion costs more than it saves.
pub(crate) const LONG_BITS: u64 = 20_000;

pub(crate) fn to_dashu(number: &BigInt) -> IBig {
    let size = IBig::from(UBig::from_le_bytes(&number.magnitude().to_bytes_le()));
    if number.is_negative() { -size } else { size }
}

pub(crate) fn from_dashu(number: IBig) -> BigInt {
    let (sign, size) = number.into_parts();
    let size = BigInt::from_bytes_le(num_bigint::Sign::Plus, &size.to_le_bytes());
    if sign == dashu_int::Sign::Negative { -size } else { size }
}

/// They are not both 0.
fn gcd(one: &BigInt, other: &BigInt) -> BigInt {
    from_dashu(to_dashu(one).gcd(to_dashu(other)).into())
}

/// `below` is positive.
pub(crate) fn in_lowest_terms(above: BigInt, below: BigInt) -> BigRational {
    let common = gcd(&above, &below);
    BigRational::new_raw(above / &common, below / common)
}

/// The same vector, over its least common denominator.
pub(crate) fn reduced(vector: Cleared) -> Cleared {
    let numerators: Vec<IBig> = vector.numerators.iter().map(to_dashu).collect();
    let denominator = to_dashu(&vector.denominator);
    let common =
        numerators.iter().fold(denominator.clone(), |common, next| common.gcd(next).into());
    Cleared {
        numerators: numerators.into_iter().map(|above| from_dashu(above / &common)).collect(),
        denominator: from_dashu(denominator / &common),
    }
}

/// In lowest terms, if both are. Only what their denominators share can cancel.
pub(crate) fn difference(left: &BigRational, right: &BigRational) -> BigRational {
    let shared = gcd(left.denom(), right.denom());
    let left_own = left.denom() / &shared;
    let right_own = right.denom() / &shared;
    let (above, below) =
        in_lowest_terms(left.numer() * &right_own - right.numer() * &left_own, shared).into_raw();
    if above.is_zero() {
        BigRational::zero()
    } else {
        BigRational::new_raw(above, below * left_own * right_own)
    }
}

/// (left − right) / |right|, in lowest terms if both are, unless `right` is 0.
pub(crate) fn relative_difference(left: &BigRational, right: &BigRational) -> Option<BigRational> {
    let size = Some(right.numer().abs()).filter(|size| !size.is_zero())?;
    let (above, by_numerator) = in_lowest_terms(left.numer().clone(), size).into_raw();
    let (by_denominator, below) =
        in_lowest_terms(right.denom().clone(), left.denom().clone()).into_raw();
    let above = above * by_denominator;
    let below = below * by_numerator;
    Some(BigRational::new_raw(above - &below * right.numer().signum(), below))
}

/// As the fraction displays.
pub(crate) fn text(number: &BigRational) -> String {
    if number.denom().bits() < LONG_BITS {
        return number.to_string();
    }
    let digits = |part: &BigInt| to_dashu(part).to_string();
    let (above, below) = rayon::join(|| digits(number.numer()), || digits(number.denom()));
    format!("{above}/{below}")
}

#[cfg(test)]
mod tests {
    use itertools::{Itertools, iproduct};

    use super::*;

    #[test]
    fn they_agree_with_plain_rationals_as_text() {
        let small = iproduct!(-6..=6, 1..=6).map(|(a, b)| BigRational::new(a.into(), b.into()));
        let long = BigRational::new_raw(-BigInt::from(3).pow(20_000), BigInt::from(2).pow(30_000));
        assert_eq!(text(&long), long.to_string());
        for (left, right) in small.clone().cartesian_product(small) {
            assert_eq!(text(&difference(&left, &right)), (&left - &right).to_string());
            let expected = (!right.is_zero()).then(|| ((&left - &right) / right.abs()).to_string());
            assert_eq!(relative_difference(&left, &right).as_ref().map(text), expected);
        }
    }
}
