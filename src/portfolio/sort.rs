//! The standard library's sort on all cores, which is faster than rayon's (see docs/performance.md).

use rayon::prelude::*;

/// A stretch of up to this length is left to one thread.
const STRETCH: usize = 1 << 15;
/// How many keys a pivot is the median of.
const SAMPLE: usize = 255;

/// Sorts by a key that is never NaN.
pub fn sort_by_float<T: Copy + Send + Sync>(items: &mut [T], key: &(impl Fn(&T) -> f64 + Sync)) {
    let cut = if items.len() > STRETCH { partition(items, pivot(items, key), key) } else { 0 };
    // A poor cut means many equal keys, which the standard library deals with well.
    if cut.min(items.len() - cut) <= items.len() / 8 {
        let order = |a: &T, b: &T| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal);
        return items.sort_unstable_by(order);
    }
    let (lower, higher) = items.split_at_mut(cut);
    rayon::join(|| sort_by_float(lower, key), || sort_by_float(higher, key));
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
        for distinct in [1, 2, 1000, 600_011] {
            let mut items: Vec<u64> = (0..600_011).map(|at| at * 7919 % distinct).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            super::sort_by_float(&mut items, &|&item| item as f64);
            assert!(items == expected, "{distinct}");
        }
    }
}
