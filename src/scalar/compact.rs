//! Exact numbers held as floats, so that a million rows need no big integers.

use std::sync::Arc;

use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use super::display::plain;
use super::parse::parse_number;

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
    /// The number, if it has up to fifteen digits, or is the shortest that a program writes for a float.
    pub(super) fn read(text: &str) -> Option<Self> {
        let float = text.parse::<f64>().ok()?;
        if text.len() < POWERS_OF_TEN.len()
            && text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
        {
            let places = text.split_once('.').map_or(0, |(_, decimals)| decimals.len());
            return Some(Self::Decimal(float, places as u8));
        }
        let is_shortest =
            float.is_normal() && float > 0.0 && ryu::Buffer::new().format_finite(float) == text;
        is_shortest.then_some(Self::Decimal(float, MANY_PLACES))
    }

    pub fn of(number: &BigRational) -> Self {
        Self::read(&plain(number))
            .unwrap_or_else(|| Self::Long(to_float(number), number.clone().into()))
    }

    pub fn whole(&self) -> Option<usize> {
        match *self {
            Self::Decimal(float, _) if float.fract() == 0.0 => Some(float as usize),
            _ => None,
        }
    }

    pub fn places(&self) -> u8 {
        match self {
            Self::Decimal(_, places) => *places,
            Self::Long(..) => MANY_PLACES,
        }
    }
}

/// How far from 1 the sum of so many computed chances can be: each was rounded as a float, and
/// then perhaps to the fifteen digits that R and spreadsheets write.
pub(crate) fn float_excess(chances: usize) -> f64 {
    5e-15 + chances as f64 * f64::EPSILON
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
