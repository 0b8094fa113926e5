//! The standard library's sort on all cores, which is faster than rayon's (see docs/performance.md).

use rayon::prelude::*;

/// A stretch of up to this length is left to one thread.
const STRETCH: usize = 1 << 15;
/// How many keys a pivot is the median of.
const SAMPLE: usize = 255;

/// Sorts by a key that is never NaN.
pub fn sort_by_float<T: Copy + Send + Sync>(items: &mut [T], key: &(impl Fn(&T) -> f64 + Sync)) {
    if items.len() <= STRETCH {
        return sort_by_words(items, key);
    }
    let cut = partition(items, pivot(items, key), key);
    // A poor cut means many equal keys, which the standard library deals with well.
    if cut.min(items.len() - cut) <= items.len() / 8 {
        return items.sort_unstable_by_key(|item| ordered_bits(key(item)));
    }
    let (lower, higher) = items.split_at_mut(cut);
    rayon::join(|| sort_by_float(lower, key), || sort_by_float(higher, key));
}

/// Words sort much faster than long items. Each has the top of a key, and below that its item's place.
fn sort_by_words<T: Copy>(items: &mut [T], key: impl Fn(&T) -> f64) {
    const PLACE: u64 = STRETCH as u64 - 1;
    let top = |item: &T| ordered_bits(key(item)) & !PLACE;
    let mut words: Vec<u64> =
        items.iter().zip(0..).map(|(item, place)| top(item) | place).collect();
    words.sort_unstable();
    let unsorted = items.to_vec();
    items.iter_mut().zip(words).for_each(|(item, word)| *item = unsorted[(word & PLACE) as usize]);
    for alike in items.chunk_by_mut(|a, b| top(a) == top(b)).filter(|alike| alike.len() > 1) {
        alike.sort_unstable_by_key(|item| ordered_bits(key(item)));
    }
}

/// A word that is in the order of the floats: the sign flips, and so does the rest of a negative.
fn ordered_bits(float: f64) -> u64 {
    let flipped = (float.to_bits() as i64 >> 63) as u64 | 1 << 63;
    float.to_bits() ^ flipped
}

fn pivot<T>(items: &[T], key: impl Fn(&T) -> f64) -> f64 {
    let mut sample: Vec<f64> = items.iter().step_by(items.len() / SAMPLE).map(key).collect();
    *sample.select_nth_unstable_by(SAMPLE / 2, f64::total_cmp).1
}

/// Moves the items that are below the pivot to the front, and counts them.
fn partition<T: Copy + Send>(
    items: &mut [T],
    pivot: f64,
    key: &(impl Fn(&T) -> f64 + Sync),
) -> usize {
    if items.len() <= 16 * STRETCH {
        let mut below = 0;
        for at in 0..items.len() {
            // Swapping every item costs less than a branch that is as often taken as not.
            let is_below = key(&items[at]) < pivot;
            items.swap(below, at);
            below += usize::from(is_below);
        }
        return below;
    }
    let (left, right) = items.split_at_mut(items.len() / 2);
    let (in_left, in_right) =
        rayon::join(|| partition(left, pivot, key), || partition(right, pivot, key));
    let misplaced = left[in_left..].par_iter_mut().zip(right[..in_right].par_iter_mut().rev());
    misplaced.for_each(|(high, low)| std::mem::swap(high, low));
    in_left + in_right
}

#[cfg(test)]
mod tests {
    #[test]
    fn long_lists_are_sorted_however_many_keys_are_equal() {
        for (distinct, offset) in itertools::iproduct!([1, 2, 1000, 600_011], [-500, 1 << 50]) {
            let mut items: Vec<i64> = (0..600_011).map(|at| at * 7919 % distinct).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            super::sort_by_float(&mut items, &|&item| (item + offset) as f64);
            assert!(items == expected, "{distinct}");
        }
    }
}
