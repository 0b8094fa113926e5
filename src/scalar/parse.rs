//! Exact numbers from text: `0.1` is one tenth, and never passes through a float.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Pow, Signed, Zero};

/// The most digits in the numerator or the denominator of a model's number.
pub(crate) const MAX_DIGITS: usize = 1000;
/// Bounds the work of reading. A decimal can be longer than the fraction that it stands for.
const MAX_TEXT: usize = 4 * MAX_DIGITS;

/// Why some text is not a number.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NumberError {
    /// It has none of the accepted forms.
    #[error("is not a number")]
    Malformed,
    /// It has a comma, which could mark decimals or thousands.
    #[error("has a comma, which could mark decimals or thousands")]
    Comma,
    /// It is a fraction over zero.
    #[error("divides by zero")]
    DivisionByZero,
    /// Its numerator or denominator is too long.
    #[error("needs more than {MAX_DIGITS} digits")]
    TooLong,
}

impl NumberError {
    /// What to write instead.
    pub fn remedy(&self) -> &'static str {
        match self {
            Self::Malformed => "write a finite number such as 0.25, 1/4, 25% or 2.5e-1",
            Self::Comma => "mark decimals with a point, and do not separate thousands",
            Self::DivisionByZero => "give the fraction a denominator other than 0",
            Self::TooLong => "round it, or check its exponent",
        }
    }
}

/// Reads a decimal (`.721`, `9.4e-01`), a fraction (`1/3`) or a percentage (`8.75%`) exactly.
///
/// ```
/// use tstar::{BigRational, scalar::parse_number};
///
/// assert_eq!(parse_number("8.75%")?, BigRational::new(7.into(), 80.into()));
/// # Ok::<(), tstar::scalar::NumberError>(())
/// ```
pub fn parse_number(text: &str) -> Result<BigRational, NumberError> {
    let text = text.trim();
    if text.len() > MAX_TEXT {
        return Err(NumberError::TooLong);
    }
    let (above, below) = if let Some(percent) = text.strip_suffix('%') {
        (parse_decimal(percent)?, (BigInt::one(), 2))
    } else {
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        (parse_decimal(above)?, parse_decimal(below)?)
    };
    if below.0.is_zero() {
        return Err(NumberError::DivisionByZero);
    }
    let ten_to = |power: isize| BigInt::from(10).pow(power.max(0).unsigned_abs());
    let exponent = above.1 - below.1;
    let number = lowest_terms(
        above.0 * ten_to(exponent) * below.0.signum(),
        below.0.abs() * ten_to(-exponent),
    );
    if is_too_long(&number) { Err(NumberError::TooLong) } else { Ok(number) }
}

/// Whether the numerator or the denominator has more than [`MAX_DIGITS`] digits.
pub(crate) fn is_too_long(number: &BigRational) -> bool {
    [number.numer(), number.denom()].into_iter().any(|part| {
        // A digit is more than three bits, so short numbers skip the power.
        part.bits() > 3 * MAX_DIGITS as u64
            && *part.magnitude() >= num_bigint::BigUint::from(10u8).pow(MAX_DIGITS)
    })
}

/// The digits, and the power of ten to multiply them by.
fn parse_decimal(text: &str) -> Result<(BigInt, isize), NumberError> {
    let (negative, text) = split_sign(text.trim());
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (units, decimals) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (shrinks, exponent) = split_sign(exponent);
    let digits = [units, decimals].concat();
    if !all_digits(&digits) || !all_digits(exponent) {
        let only_commas_wrong = all_digits(&digits.replace(',', "")) && all_digits(exponent);
        return Err(if only_commas_wrong { NumberError::Comma } else { NumberError::Malformed });
    }
    let exponent = exponent.parse::<isize>().ok().filter(|&size| size <= MAX_TEXT as isize);
    let exponent = exponent.ok_or(NumberError::TooLong)? * if shrinks { -1 } else { 1 };
    let digits: BigInt = digits.parse().map_err(|_| NumberError::Malformed)?;
    Ok((if negative { -digits } else { digits }, exponent - decimals.len() as isize))
}

/// The library's gcd takes a step for each bit of the longer number, unless it is divided first.
fn lowest_terms(above: BigInt, below: BigInt) -> BigRational {
    if above.is_zero() {
        return BigRational::zero();
    }
    let (long, short) =
        if above.bits() > below.bits() { (&above, &below) } else { (&below, &above) };
    let common = short.gcd(&(long % short));
    BigRational::new_raw(above / &common, below / common)
}

fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '\u{2212}']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn all_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::whole;

    #[test]
    fn numbers_mean_what_is_typed() {
        let cases = [
            ("0.1", 1, 10),
            (".721", 721, 1000),
            ("5.", 5, 1),
            ("9.4e-01", 47, 50),
            ("1E+2", 100, 1),
            (" 8.75 % ", 7, 80),
            ("1 / 3", 1, 3),
            ("0.5/1.5", 1, 3),
            ("\u{2212}2", -2, 1),
            ("+007", 7, 1),
            ("3e4000/-6e4000", -1, 2),
        ];
        for (text, above, below) in cases {
            assert_eq!(parse_number(text), Ok(whole(above) / whole(below)), "{text}");
        }
    }

    #[test]
    fn anything_else_is_refused_with_its_cause() {
        for text in
            ["", ".", "nan", "inf", "1e", "e5", "--1", "1_0", "1/2/3", "1/2%", "1.2.3", "1 0"]
        {
            assert_eq!(parse_number(text), Err(NumberError::Malformed), "{text}");
        }
        assert_eq!(parse_number("0,5"), Err(NumberError::Comma));
        assert_eq!(parse_number("1/0.0"), Err(NumberError::DivisionByZero));
        for text in ["1e999999999", "1e-999999999999999999999", "1e1000", "1e-1000"] {
            assert_eq!(parse_number(text), Err(NumberError::TooLong), "{text}");
        }
        assert!(parse_number("1e999").is_ok());
    }
}
