//! How far rounding may have moved the numbers in a file.

use num_rational::BigRational;
use num_traits::Zero;

use crate::scalar::to_float;

/// Past this share of a sum, an error is not put down to rounding, however few the digits.
const MOST: f64 = 0.025;

/// The most decimal places among some numbers, and the most significant digits.
pub(super) struct Rounding {
    places: i32,
    digits: i32,
}

impl Rounding {
    pub fn of<'a>(numbers: impl Iterator<Item = &'a BigRational>) -> Self {
        let mut finest = Self { places: 0, digits: 1 };
        for number in numbers.filter(|number| !number.is_zero()) {
            let shortest = format!("{:e}", to_float(number));
            let (mantissa, exponent) = shortest.split_once('e').unwrap_or((&shortest, "0"));
            let digits = mantissa.bytes().filter(u8::is_ascii_digit).count() as i32;
            finest.digits = finest.digits.max(digits);
            finest.places = finest.places.max(digits - 1 - exponent.parse().unwrap_or(0));
        }
        finest
    }

    /// The most that rounding to those places, or to those digits, may have moved a number.
    pub fn slack(&self, number: f64) -> f64 {
        // A chance of 1 can only have been rounded from below, where digits are finer.
        let last_digit = 10f64.powf(number.log10().ceil() - f64::from(self.digits));
        let last_place = 10f64.powi(-self.places);
        // Whole numbers are counts, which nobody rounds to a few digits.
        0.5 * if self.places == 0 { last_place } else { last_place.max(last_digit) }
    }
}

/// Whether a sum is what it should be, but for rounding that can come to `slack`.
pub(super) fn explains(sum: f64, expected: f64, slack: f64) -> bool {
    (sum - expected).abs() <= slack.min(MOST * expected) + 1e-12 * expected
}
