//! Reading decimals of up to eight bytes without a branch, so that a whole column goes at once.
//!
//! A cell comes as a word whose highest byte is its last, with the digit 0 before it.

use pulp::{Simd, WithSimd};

use super::compact::MANY_PLACES;

/// A word with 1 in each byte.
const ONES: u64 = u64::from_le_bytes([1; 8]);

/// Cells, and what marks their decimals. It gives the float and the places of each.
pub(super) struct ShortCells<'a>(pub &'a [u64], pub u8);

impl WithSimd for ShortCells<'_> {
    type Output = (Vec<f64>, Vec<u8>);

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self(words, mark) = self;
        let mut floats = vec![0.0; words.len()];
        let mut all_places = vec![0; words.len()];
        for ((float, places), &word) in floats.iter_mut().zip(&mut all_places).zip(words) {
            let (digits, count) = short_decimal(word, mark);
            // Looking the power up would keep the loop from being vectorised.
            let factor = |bit: u8, power: f64| if count & bit == 0 { 1.0 } else { power };
            // Both are exact as floats, so their quotient is correctly rounded.
            *float = f64::from(digits) / (factor(1, 1e1) * factor(2, 1e2) * factor(4, 1e4));
            *places = count;
        }
        (floats, all_places)
    }
}

/// The digits and the places, which are [`MANY_PLACES`] unless it is digits with at most one `mark`.
///
/// Nothing overflows unless the cell is refused, and a check would be a branch.
#[inline(always)]
pub(super) fn short_decimal(word: u64, mark: u8) -> (u32, u8) {
    let values = word ^ u64::from_le_bytes([b'0'; 8]);
    let marks = bytes_equal(word, mark);
    // The digits before the first mark move up into its place.
    let first = marks & marks.wrapping_neg();
    let before = first.wrapping_sub(1);
    let after = (first << 8).wrapping_neg();
    let values = if first == 0 { values } else { (values & before) << 8 | values & after };
    // This product adds up all the bytes in the highest.
    let places = (after & ONES).wrapping_mul(ONES) >> 56;

    // A byte above 9 has high bits already, or gains them when 6 is added.
    let are_digits = (values | values.wrapping_add(6 * ONES)) & (0xf0 * ONES) == 0;
    // Each product joins neighbours: digits into pairs, pairs into fours, and those into one number.
    let pairs = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let digits = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    // A mark at the end may be all that there is.
    (digits as u32, if are_digits & (first >> 56 == 0) { places as u8 } else { MANY_PLACES })
}

/// 1 in each byte of the word that equals `byte`, and 0 in the others.
#[inline(always)]
fn bytes_equal(word: u64, byte: u8) -> u64 {
    const LOW_BITS: u64 = 0x7f * ONES;
    let differences = word ^ u64::from_le_bytes([byte; 8]);
    // Adding sets a byte's top bit unless its low bits are all 0.
    !((differences & LOW_BITS).wrapping_add(LOW_BITS) | differences | LOW_BITS) >> 7
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;

    #[test]
    fn a_word_reads_as_the_standard_library_reads_its_text() {
        let letters = |length| if length <= 5 { "079./:, ".chars() } else { "09.,".chars() };
        let cells = (1..=8).flat_map(|length| {
            std::iter::repeat_n(letters(length), length).multi_cartesian_product()
        });
        for (cell, mark) in cells.map(String::from_iter).cartesian_product(['.', ',']) {
            let word = u64::from_le_bytes(*format!("{cell:0>8}").as_bytes().first_chunk().unwrap());
            let (floats, places) = pulp::Arch::new().dispatch(ShortCells(&[word], mark as u8));
            let (units, decimals) = cell.split_once(mark).unwrap_or((&cell, ""));
            let is_plain =
                [units, decimals].concat().parse::<u32>().is_ok() && !cell.ends_with(mark);
            let expected = is_plain
                .then(|| (format!("{units}.{decimals}").parse().unwrap(), decimals.len() as u8));
            assert_eq!(
                (places[0] != MANY_PLACES).then_some((floats[0], places[0])),
                expected,
                "{cell}"
            );
        }
    }
}
