//! Exact numbers held as floats, so that a million rows need no big integers.

use num_rational::BigRational;
use num_traits::Signed;

use crate::fast::to_float;
use crate::scalar::{parse_number, plain};

/// Stands for a number of decimal places that is unknown, or too high to be of use.
pub(super) const MANY_PLACES: u8 = u8::MAX;
/// Decimals of up to this many digits have distinct floats.
const SHORT: usize = 15;
pub(super) const POWERS_OF_TEN: [f64; SHORT + 1] =
    [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// An exact number.
#[derive(Clone, Debug)]
pub(crate) enum Number {
    /// The shortest decimal that reads as this float, which is not negative, and its decimal places.
    Decimal(f64, u8),
    /// Any other.
    Long(Box<BigRational>),
}

impl Number {
    /// Reads digits with at most one decimal `mark`, if there are at most fifteen.
    #[inline]
    pub fn short(text: &str, mark: u8) -> Option<Self> {
        let (mut digits, mut marked) = (0u64, None);
        if text.len() > SHORT {
            return None;
        }
        for (at, byte) in text.bytes().enumerate() {
            match byte.wrapping_sub(b'0') {
                digit @ 0..=9 => digits = digits * 10 + u64::from(digit),
                _ if byte == mark && marked.is_none() => marked = Some(at),
                _ => return None,
            }
        }
        let places = marked.map_or(0, |at| text.len() - at - 1);
        // Both are exact as floats, so their quotient is correctly rounded.
        let has_digit = text.len() > usize::from(marked.is_some());
        has_digit.then(|| Self::Decimal(digits as i64 as f64 / POWERS_OF_TEN[places], places as u8))
    }

    /// Reads what a program wrote for a float, if it wrote the shortest decimal.
    pub fn shortest(text: &str) -> Option<Self> {
        let float = text.parse::<f64>().ok().filter(|float| float.is_normal() && *float > 0.0)?;
        (ryu::Buffer::new().format_finite(float) == text)
            .then_some(Self::Decimal(float, MANY_PLACES))
    }

    pub fn from_exact(number: BigRational) -> Self {
        Self::short(&plain(&number), b'.').unwrap_or_else(|| Self::Long(Box::new(number)))
    }

    pub fn is_negative(&self) -> bool {
        matches!(self, Self::Long(number) if number.is_negative())
    }

    #[inline]
    pub fn float(&self) -> f64 {
        match self {
            Self::Decimal(float, _) => *float,
            Self::Long(number) => to_float(number),
        }
    }

    #[inline]
    pub fn places(&self) -> u8 {
        match self {
            Self::Decimal(_, places) => *places,
            Self::Long(_) => MANY_PLACES,
        }
    }

    pub fn exact(&self) -> BigRational {
        match self {
            Self::Decimal(float, _) => shortest_decimal(*float),
            Self::Long(number) => (**number).clone(),
        }
    }
}

/// The decimal that a finite float stands for.
pub(super) fn shortest_decimal(float: f64) -> BigRational {
    parse_number(ryu::Buffer::new().format_finite(float)).unwrap_or_default()
}
