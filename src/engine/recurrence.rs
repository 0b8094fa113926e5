//! The shortest linear recurrence that some vectors obey.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};

use super::work::{OVERHEAD, Work};
use crate::scalar::words;

/// The c_0, …, c_(k−1) with v_k + Σ c_i v_i = 0, for the first k that has any.
///
/// Each vector must be the image of the one before under one integer matrix, which makes the c_i
/// whole. `None` if the vectors or the work run out first.
pub(crate) fn shortest_recurrence(
    vectors: impl Iterator<Item = Vec<BigInt>>,
    work: &mut Work,
) -> Option<Vec<BigInt>> {
    // Bareiss's elimination, a row at a time. After its entries, a row says how it was made.
    let mut reduced: Vec<(usize, Vec<BigInt>)> = Vec::new();
    for mut row in vectors {
        let size = row.len();
        row.resize(2 * size + 1, BigInt::zero());
        row[size + reduced.len()] = BigInt::one();
        let mut divisor = &BigInt::one();
        for (column, pivot) in &reduced {
            let longest = row.iter().map(words).max()? + OVERHEAD;
            // Each entry takes two products and a division.
            if !work.spend(row.len() as u64 * longest * words(&pivot[*column]) * 3) {
                return None;
            }
            let entry = |(own, other): (&BigInt, &BigInt)| {
                (own * &pivot[*column] - other * &row[*column]) / divisor
            };
            row = row.iter().zip(pivot).map(entry).collect_vec();
            divisor = &pivot[*column];
        }
        match row[..size].iter().position(|entry| !entry.is_zero()) {
            Some(column) => reduced.push((column, row)),
            None => {
                return Some(row[size..][..reduced.len()].iter().map(|c| c / divisor).collect());
            }
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sum_of_powers_has_their_bases_for_roots() {
        let term = |t: u32| BigInt::from(7 * 2i64.pow(t) - 4 * 3i64.pow(t) + 5i64.pow(t));
        let windows = || (0..6).map(|first| (first..first + 5).map(term).collect());
        // (z − 2)(z − 3)(z − 5) = z³ − 10 z² + 31 z − 30
        let expected = [-30, 31, -10].map(BigInt::from).to_vec();
        assert_eq!(shortest_recurrence(windows(), &mut Work::full()), Some(expected));
        assert_eq!(shortest_recurrence(windows().take(3), &mut Work::full()), None);
    }
}
