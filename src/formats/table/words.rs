//! Reading decimals of up to eight bytes without a branch, so that a whole column goes at once.

/// Stands for the places of a cell that is not such a decimal.
pub(super) const UNREAD: u8 = u8::MAX;
const EACH_BYTE: u64 = u64::from_le_bytes([1; 8]);

/// A column's cells, each as the eight bytes up to its end, and its length.
pub(crate) struct Words {
    pub(super) words: Vec<u64>,
    /// 0 if the word does not hold the whole cell.
    pub(super) lengths: Vec<u8>,
}

impl Words {
    /// The digits and the places of each cell.
    pub(super) fn decimals(&self, mark: u8) -> (Vec<u32>, Vec<u8>) {
        let (mut digits, mut places) = (vec![0; self.words.len()], vec![0; self.words.len()]);
        crate::fast::vectorized(
            #[inline(always)]
            || {
                let cells = self.words.iter().zip(&self.lengths);
                for ((digits, places), (&word, &length)) in
                    digits.iter_mut().zip(&mut places).zip(cells)
                {
                    (*digits, *places) = decimal(word, length.into(), mark);
                }
            },
        );
        (digits, places)
    }
}

/// Nothing here overflows unless the cell is refused, and a check would be a branch.
#[inline(always)]
fn decimal(word: u64, length: u64, mark: u8) -> (u32, u8) {
    const LOW_BITS: u64 = 0x7f * EACH_BYTE;
    // Digits become their values, and the bytes before the cell become leading zeros.
    let cell = u64::MAX.wrapping_shl(64u64.wrapping_sub(length.wrapping_mul(8)) as u32);
    let values = (word ^ u64::from_le_bytes([b'0'; 8])) & cell;
    let differences = values ^ u64::from_le_bytes([mark ^ b'0'; 8]);
    let marks = !((differences & LOW_BITS).wrapping_add(LOW_BITS) | differences | LOW_BITS) >> 7;
    // The digits before the first mark move up into its place.
    let first = marks & marks.wrapping_neg();
    let (before, after) = (first.wrapping_sub(1), (first << 8).wrapping_neg());
    let values = if first == 0 { values } else { (values & before) << 8 | values & after };
    let places = (after & EACH_BYTE).wrapping_mul(EACH_BYTE) >> 56;

    let are_digits = (values | values.wrapping_add(6 * EACH_BYTE)) & (0xf0 * EACH_BYTE) == 0;
    let has_digit = length > u64::from(first != 0);
    let pairs = (values.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    let digits = fours.wrapping_mul(10_000 << 32 | 1) >> 32;
    (digits as u32, if are_digits & has_digit { places as u8 } else { UNREAD })
}

#[cfg(test)]
mod tests {
    use itertools::Itertools;

    use super::*;
    use crate::portfolio::short_digits;

    #[test]
    fn a_word_reads_as_its_cell_does_alone() {
        let letters = |length| if length <= 5 { &b"079./:, \xfa"[..] } else { b"09.," };
        let cells = (0..=8).flat_map(|length| {
            std::iter::repeat_n(letters(length).iter().copied(), length).multi_cartesian_product()
        });
        for (cell, mark) in cells.cartesian_product([b'.', b',', u8::MAX]) {
            let word = u64::from_le_bytes(*[b"1.2,3.4,", &cell[..]].concat().last_chunk().unwrap());
            let (digits, places) = decimal(word, cell.len() as u64, mark);
            let read = (places != UNREAD).then_some((digits.into(), places));
            assert_eq!(read, short_digits(&cell, mark), "{cell:?}");
        }
    }
}
