//! Exact numbers as text for people.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Pow, Signed, Zero};

use super::Scalar;

/// The most decimal places that are shown to tell two numbers apart.
const MAX_PLACES: usize = 60;
/// Printing takes time quadratic in the length, and nobody reads a number with more bits than this.
const MAX_WHOLE_BITS: u64 = 10_000;
/// The decimal places of a number that is rounded to be read.
const PLACES: usize = 6;
/// The most characters of an exact number within a sentence.
const MAX_BRIEF: usize = 40;

/// The number rounded to `places` decimals, halves away from zero. A negative keeps its sign.
pub fn decimal(number: &BigRational, places: usize) -> String {
    let doubled = number.numer().abs() * BigInt::from(10).pow(places) * 2;
    let rounded: BigInt = (doubled + number.denom()) / (number.denom() * 2);
    let digits = format!("{:0>width$}", rounded.to_string(), width = places + 1);
    let (units, decimals) = digits.split_at(digits.len() - places);
    let sign = if number.is_negative() { "-" } else { "" };
    let point = if places == 0 { "" } else { "." };
    format!("{sign}{units}{point}{decimals}")
}

/// The number rounded down to about so many significant digits. Floats must be able to hold its size.
pub(crate) fn significant(number: &BigRational, digits: i32) -> BigRational {
    let size = f64::from_exact(number).abs();
    if size == 0.0 {
        return number.floor();
    }
    let places = digits - 1 - size.log10().floor() as i32;
    let scale = BigRational::from_integer(10.into()).pow(places);
    (number * &scale).floor() / scale
}

/// The number exactly if a short decimal can say it, and otherwise rounded, after a `≈`.
///
/// A number other than zero is never shown as zero.
pub fn readable(number: &BigRational) -> String {
    if number.numer().bits() > number.denom().bits() + MAX_WHOLE_BITS {
        let sign = if number.is_negative() { "-" } else { "" };
        return format!("≈{sign}2^{}", number.numer().bits() - number.denom().bits());
    }
    if let Some(exact) = terminating(number, PLACES) {
        return exact;
    }
    // From 0.0001 up, those places show at least three digits.
    if number.numer().abs() * 10_000 >= *number.denom() {
        return format!("≈{}", decimal(number, PLACES));
    }
    scientific(number)
}

/// A small number other than 0, as in `≈1.500e-40`.
fn scientific(number: &BigRational) -> String {
    let missing_bits = number.denom().bits() - number.numer().bits();
    // 0.30102 is just below log₁₀ 2, so this first guess is never too high.
    let mut exponent = ((missing_bits - 1) * 30_102 / 100_000) as usize;
    let mut scaled = number.numer() * BigInt::from(10).pow(exponent);
    while scaled.abs() < *number.denom() {
        scaled *= 10;
        exponent += 1;
    }
    format!("≈{}e-{exponent}", decimal(&BigRational::new_raw(scaled, number.denom().clone()), 3))
}

/// How two named numbers compare, as in "V(28) = 8.47 is below V(27) ≈ 8.471500".
pub(crate) fn contrast(
    left_name: &str,
    left: &BigRational,
    right_name: &str,
    right: &BigRational,
) -> String {
    let order = match left.compare(right) {
        Ordering::Less => "is below",
        Ordering::Equal => "equals",
        Ordering::Greater => "is above",
    };
    let (left, right) = decimals_apart(left, right);
    format!("{} {order} {}", equation(left_name, left), equation(right_name, right))
}

/// As in "V(28) = 8.47". A number that is its own name stands alone.
fn equation(name: &str, value: String) -> String {
    match value.strip_prefix('≈') {
        Some(rounded) => format!("{name} ≈ {rounded}"),
        None if name == value => value,
        None => format!("{name} = {value}"),
    }
}

/// Two numbers, with enough decimals to show which is larger.
///
/// If sixty decimals are too few, the second is given as the first plus their difference.
fn decimals_apart(left: &BigRational, right: &BigRational) -> (String, String) {
    let left_shown = readable(left);
    let right_shown = readable(right);
    let left_float = as_float(&left_shown);
    if left.compare(right).is_eq() || left_float != as_float(&right_shown) {
        return (left_shown, right_shown);
    }
    let differ = |&places: &usize| decimal(left, places) != decimal(right, places);
    if left_float.is_some()
        && let Some(places) = (PLACES + 1..=MAX_PLACES).find(differ)
    {
        return (to_places(left, places), to_places(right, places));
    }
    let excess = right.numer() * left.denom() - left.numer() * right.denom();
    let sign = if excess.is_negative() { '-' } else { '+' };
    let gap = BigRational::new_raw(excess.abs(), left.denom() * right.denom());
    (left_shown, format!("that {sign} {}", readable(&gap)))
}

/// What a reader takes a [`readable`] number for, unless it is too long to be shown in digits.
fn as_float(shown: &str) -> Option<f64> {
    shown.trim_start_matches('≈').parse().ok()
}

/// The number exactly if so many places can say it, and otherwise rounded, after a `≈`.
fn to_places(number: &BigRational, places: usize) -> String {
    terminating(number, places).unwrap_or_else(|| format!("≈{}", decimal(number, places)))
}

/// The number exactly: as a decimal where one of up to twenty places will do, else as a fraction.
pub(crate) fn plain(number: &BigRational) -> String {
    terminating(number, 20).unwrap_or_else(|| number.to_string())
}

/// The number exactly if that fits in a sentence, and otherwise rounded.
pub(crate) fn brief(number: &BigRational) -> String {
    Some(plain(number)).filter(|exact| exact.len() <= MAX_BRIEF).unwrap_or_else(|| readable(number))
}

/// The number as a decimal with no zeros at its end, if it has at most so many places.
fn terminating(number: &BigRational, places: usize) -> Option<String> {
    let ends = (number.numer() * BigInt::from(10).pow(places) % number.denom()).is_zero();
    ends.then(|| decimal(number, places).trim_end_matches('0').trim_end_matches('.').to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::parse_number;

    fn number(text: &str) -> BigRational {
        parse_number(text).unwrap()
    }

    #[test]
    fn rounding_is_marked_and_never_hides_a_sign() {
        let cases = [
            ("100", "100"),
            ("0", "0"),
            ("-2.6", "-2.6"),
            ("2/3", "≈0.666667"),
            ("-1.5e-40", "≈-1.500e-40"),
            ("1e-7", "≈1.000e-7"),
        ];
        for (exact, shown) in cases {
            assert_eq!(readable(&number(exact)), shown);
        }
    }

    #[test]
    fn close_numbers_are_told_apart() {
        let apart = |left, right| decimals_apart(&number(left), &number(right));
        assert_eq!(apart("1", "1.00000001"), ("1".into(), "1.00000001".into()));
        assert_eq!(apart("1/3", "0.33333334"), ("≈0.33333333".into(), "0.33333334".into()));
        let hair_above = number("1") + number("1e-100");
        assert_eq!(decimals_apart(&number("1"), &hair_above).1, "that + ≈1.000e-100");
    }

    #[test]
    fn plain_text_is_exact() {
        assert_eq!(plain(&number("1997/2000")), "0.9985");
        assert_eq!(plain(&number("2/6")), "1/3");
    }
}
