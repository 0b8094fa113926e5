//! Exact numbers held as floats, so that a million rows need no big integers.

use num_rational::BigRational;

use crate::fast::{POWERS_OF_TEN, to_float};
use crate::scalar::{parse_number, plain};

/// Stands for a number of decimal places that is unknown, or too high to be of use.
pub(super) const MANY_PLACES: u8 = u8::MAX;
/// Decimals of up to this many digits have distinct floats.
const SHORT: usize = 15;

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
    pub fn short(text: &str, mark: u8) -> Option<Self> {
        short_decimal(text.as_bytes(), mark).map(|(float, places)| Self::Decimal(float, places))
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

/// [`Number::short`], as the float and its places.
#[inline(always)]
pub(crate) fn short_decimal(text: &[u8], mark: u8) -> Option<(f64, u8)> {
    let (digits, places) = short_digits(text, mark)?;
    // Both are exact as floats, so their quotient is correctly rounded.
    Some((digits as i64 as f64 / POWERS_OF_TEN[usize::from(places)], places))
}

/// [`Number::short`], as its digits and its places.
#[inline(always)]
pub(crate) fn short_digits(text: &[u8], mark: u8) -> Option<(u64, u8)> {
    let (digits, places) = match text {
        // Nearly every number in a large file is a chance, written like this.
        [b'0', second, decimals @ ..] if *second == mark && (4..=8).contains(&decimals.len()) => {
            (four_to_eight_digits(decimals)?, decimals.len())
        }
        // Or a small count, whose length a branch could not predict.
        _ if (1..=2).contains(&text.len()) => match [text[0] ^ b'0', text[text.len() - 1] ^ b'0'] {
            [first @ 0..10, last @ 0..10] => {
                (u64::from(first) * 10 * (text.len() as u64 - 1) + u64::from(last), 0)
            }
            _ => any_digits(text, mark)?,
        },
        _ if text.len() <= SHORT => any_digits(text, mark)?,
        _ => return None,
    };
    Some((digits, places as u8))
}

#[inline(always)]
fn any_digits(text: &[u8], mark: u8) -> Option<(u64, usize)> {
    let (mut digits, mut marked) = (0u64, None);
    for (at, &byte) in text.iter().enumerate() {
        match byte.wrapping_sub(b'0') {
            digit @ 0..=9 => digits = digits.wrapping_mul(10).wrapping_add(digit.into()),
            _ if byte == mark && marked.is_none() => marked = Some(at),
            _ => return None,
        }
    }
    (text.len() > usize::from(marked.is_some()))
        .then(|| (digits, marked.map_or(0, |at| text.len() - at - 1)))
}

/// Reads all the digits at once, as the bytes of one word.
#[inline(always)]
fn four_to_eight_digits(text: &[u8]) -> Option<u64> {
    let half =
        |bytes: &[u8; 4]| u64::from(u32::from_le_bytes(*bytes) ^ u32::from_le_bytes([b'0'; 4]));
    let word = half(text.first_chunk()?) << (8 * (8 - text.len())) | half(text.last_chunk()?) << 32;
    if (word | word.wrapping_add(0x0606_0606_0606_0606)) & 0xf0f0_f0f0_f0f0_f0f0 != 0 {
        return None;
    }
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
}

/// The decimal that a finite float stands for.
pub(super) fn shortest_decimal(float: f64) -> BigRational {
    parse_number(ryu::Buffer::new().format_finite(float)).unwrap_or_default()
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
