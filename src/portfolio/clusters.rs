//! Finding the runs of sorted facilities whose intervals overlap, a bucket at a time.

use std::ops::Range;

use itertools::Itertools;

use super::sort::Entry;

/// What a sorted bucket shows by itself.
pub(super) struct Overlaps {
    /// The places of the entries that overlap an earlier one.
    places: Vec<usize>,
    highest: f64,
}

impl Overlaps {
    pub fn within(bucket: &[Entry]) -> Self {
        let (mut places, mut highest) = (Vec::new(), f64::NEG_INFINITY);
        for (at, Entry { estimate, .. }) in bucket.iter().enumerate() {
            if estimate.low() <= highest {
                places.push(at);
            }
            if estimate.high() > highest {
                highest = estimate.high();
            }
        }
        Self { places, highest }
    }
}

/// The runs of two or more, given each bucket's size and overlaps. A run may span buckets.
pub(super) fn clusters(
    entries: &[Entry],
    buckets: impl Iterator<Item = (usize, Overlaps)>,
) -> Vec<Range<usize>> {
    let (mut joined, mut first, mut highest) = (Vec::new(), 0, f64::NEG_INFINITY);
    for (size, overlaps) in buckets {
        let bucket = entries[first..][..size].iter();
        let reached = bucket.take_while(|entry| entry.estimate.low() <= highest).count();
        let others = overlaps.places.into_iter().filter(|&at| at >= reached);
        joined.extend((0..reached).chain(others).map(|at| first + at).filter(|&at| at > 0));
        (first, highest) = (first + size, highest.max(overlaps.highest));
    }
    let runs = joined.chunk_by(|&before, &next| before + 1 == next);
    runs.map(|run| run[0] - 1..run[0] + run.len()).collect_vec()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fast::Estimate;

    #[test]
    fn clusters_do_not_depend_on_where_buckets_end() {
        let intervals = [
            (0., 0.),
            (0., 0.),
            (1., 0.),
            (4., 2.),
            (3., 0.),
            (5., 0.),
            (7., 0.),
            (8., 0.),
            (8., 0.),
        ];
        let entries = intervals.map(|(score, error)| Entry {
            estimate: Estimate { score, error, due_in: 0 },
            ..Entry::default()
        });
        for (a, b) in itertools::iproduct!(0..=9, 0..=9).filter(|(a, b)| a <= b) {
            let buckets = [&entries[..a], &entries[a..b], &entries[b..]];
            let buckets =
                buckets.into_iter().map(|bucket| (bucket.len(), Overlaps::within(bucket)));
            assert_eq!(clusters(&entries, buckets), [0..2, 3..6, 7..9]);
        }
    }
}
