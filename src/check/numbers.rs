//! A certificate's numbers. Their form is checked at once, and long ones are paid for when read.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::arithmetic::Budget;
use super::fault::{CheckError, Checked, Fault};
use crate::model::quoted;
use crate::scalar::parse_number;

const DIGITS_IN_A_WORD: u64 = 19;
/// A number of up to so many characters may have any form of a model file, and is read for free.
const MAX_SHORT: usize = 100;

/// A number in any form of a model file.
pub(super) fn number(text: &str) -> Checked<BigRational> {
    parse_number(text)
        .map_err(|error| Fault::NotACertificate.because(format!("{} {error}", quoted(text))))
}

/// A number that may be far longer than a model's. It is not reduced, which would be slow.
pub(super) fn fraction(text: &str, budget: &mut Budget) -> Checked<BigRational> {
    if let Some(number) = short_number(text) {
        return Ok(number);
    }
    let (above, below) = sides(text)?;
    Ok(BigRational::new_raw(integer(above, budget)?, integer(below, budget)?))
}

pub(super) fn integer(text: &str, budget: &mut Budget) -> Checked<BigInt> {
    require_integer(text)?;
    // Reading is quadratic in the length.
    budget.spend(&[text.len() as u64 / DIGITS_IN_A_WORD; 2])?;
    text.parse().map_err(|_| malformed(text))
}

pub(super) fn require_fraction(text: &str) -> Checked {
    if short_number(text).is_some() { Ok(()) } else { sides(text).map(drop) }
}

pub(super) fn require_integer(text: &str) -> Checked {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let is_plain = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    if is_plain { Ok(()) } else { Err(malformed(text)) }
}

fn short_number(text: &str) -> Option<BigRational> {
    (text.len() <= MAX_SHORT).then(|| parse_number(text).ok()).flatten()
}

/// The integers above and below a fraction's line.
fn sides(text: &str) -> Checked<(&str, &str)> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    require_integer(above).and(require_integer(below))?;
    let is_positive = !below.starts_with('-') && below.bytes().any(|digit| digit != b'0');
    Fault::NotACertificate
        .unless(is_positive, || format!("{} needs a positive denominator", quoted(text)))?;
    Ok((above, below))
}

fn malformed(text: &str) -> CheckError {
    Fault::NotACertificate.because(format!("{} is not an exact number", quoted(text)))
}
