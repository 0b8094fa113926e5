//! Exact numbers held as floats, so that a million rows need no big integers.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::Zero;

use super::display::plain;
use super::parse::parse_number;
use num_traits::ToPrimitive;

/// Stands for a number of decimal places that is unknown, or too high to be of use.
pub(crate) const MANY_PLACES: u8 = u8::MAX;
/// Decimals of up to 15 digits have distinct floats, and these powers are exact.
pub(crate) const POWERS_OF_TEN: [f64; 16] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// An exact number.
#[derive(Clone, Debug)]
pub(crate) enum Compact {
    /// The shortest decimal that reads as this float, which is not negative, and its decimal places.
    Decimal(f64, u8),
    /// Any other, after its float.
    Long(f64, Arc<BigRational>),
}

impl Compact {
    /// The number, if it is a short decimal, or the shortest that a program could write for a float.
    pub(super) fn read(text: &str) -> Option<Self> {
        if let Some((float, places)) = short_decimal(text.as_bytes(), b'.') {
            return Some(Self::Decimal(float, places));
        }
        let float = text.parse::<f64>().ok().filter(|float| float.is_normal() && *float > 0.0)?;
        let is_shortest = ryu::Buffer::new().format_finite(float) == text;
        is_shortest.then_some(Self::Decimal(float, MANY_PLACES))
    }

    pub fn of(number: &BigRational) -> Self {
        Self::read(&plain(number))
            .unwrap_or_else(|| Self::Long(to_float(number), number.clone().into()))
    }

    pub fn places(&self) -> u8 {
        match self {
            Self::Decimal(_, places) => *places,
            Self::Long(..) => MANY_PLACES,
        }
    }
}

/// The float and the places of up to fifteen bytes of digits, with at most one decimal `mark`.
#[inline(always)]
pub(super) fn short_decimal(text: &[u8], mark: u8) -> Option<(f64, u8)> {
    if text.len() >= POWERS_OF_TEN.len() {
        return None;
    }
    let (mut digits, mut places) = (0i64, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            // Fifteen digits cannot overflow, so nothing is checked.
            digit @ 0..=9 => digits = digits.wrapping_mul(10).wrapping_add(digit.into()),
            _ if byte == mark && places.is_none() => places = Some(text.len() - at - 1),
            _ => return None,
        }
    }
    let (has_digit, places) = (text.len() > usize::from(places.is_some()), places.unwrap_or(0));
    // Both are exact as floats, so their quotient is correctly rounded.
    has_digit.then(|| (digits as f64 / POWERS_OF_TEN[places], places as u8))
}

/// The decimal that a finite float stands for.
pub(crate) fn shortest_decimal(float: f64) -> BigRational {
    parse_number(ryu::Buffer::new().format_finite(float)).unwrap_or_default()
}

/// The nearest float, except that nothing but 0 becomes 0.
pub(crate) fn to_float(number: &BigRational) -> f64 {
    let float = number.to_f64().unwrap_or(f64::NAN);
    if number.is_zero() { 0.0 } else { float.max(f64::MIN_POSITIVE) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_decimals_read_as_the_standard_library_reads_them() {
        for digits in (1..=13).map(|length| &"9081726354019"[..length]) {
            for text in [format!("0.{digits}"), format!("{digits}.5"), format!(".{digits}")] {
                let places = text.len() - text.find('.').unwrap() - 1;
                assert_eq!(
                    short_decimal(text.as_bytes(), b'.'),
                    Some((text.parse().unwrap(), places as u8))
                );
            }
        }
        for text in ["", ".", "0.12:45", "0.1/34", "0.1234e5", "0.12.34", "1234567890123456"] {
            assert_eq!(short_decimal(text.as_bytes(), b'.'), None, "{text}");
        }
    }
}
