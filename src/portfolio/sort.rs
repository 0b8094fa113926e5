//! Putting facilities in the order of their scores' lower bounds.
//!
//! Rows are dealt into buckets that fit the cache, and each bucket is sorted alone. They carry what
//! is later shown of them, because fetching that out of order would cost more than the sort.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::clusters::{Overlaps, clusters};
use super::part::Label;
use super::{Id, Part};
use crate::fast::Estimate;

const BUCKET_ROWS: usize = 4096;
const MAX_BUCKETS: usize = 1024;
const SAMPLES_PER_BUCKET: usize = 16;
/// The bucket of a row that is left out.
const NO_BUCKET: u16 = u16::MAX;

/// A facility. If its estimate's error is 0, its score is exactly that float's shortest decimal.
#[derive(Clone, Copy, Default)]
pub(super) struct Entry {
    pub estimate: Estimate,
    pub label: Label,
    pub id: Id,
}

/// Consecutive parts that one thread deals, and the bucket of each of their rows.
struct Hand {
    parts: Range<usize>,
    buckets: Vec<u16>,
    counts: Vec<usize>,
}

/// The rows that are kept, given the estimates by part and row, and the clusters among them whose
/// intervals overlap. `refine` sees each part's estimates first, while they are in the cache.
pub(super) fn sorted(
    parts: &[Part],
    estimates: &mut [Vec<Estimate>],
    refine: impl Fn(&Part, &mut [Estimate]) + Sync,
) -> (Vec<Entry>, Vec<Range<usize>>) {
    let bounds = bucket_bounds(estimates);
    let share = parts.len().div_ceil(4 * rayon::current_num_threads()).max(1);
    let hand = |(at, estimates): (usize, &mut [Vec<Estimate>])| {
        let range = at * share..at * share + estimates.len();
        let mut buckets = Vec::with_capacity(estimates.iter().map(Vec::len).sum());
        let mut counts = vec![0; bounds.len() + 1];
        for (part, estimates) in parts[range.clone()].iter().zip(estimates) {
            refine(part, estimates);
            buckets.extend(find_buckets(&bounds, estimates).iter().zip(&part.labels).map(
                |(&bucket, label)| {
                    counts[usize::from(bucket)] += usize::from(label.kept);
                    if label.kept { bucket } else { NO_BUCKET }
                },
            ));
        }
        Hand { parts: range, buckets, counts }
    };
    let hands: Vec<Hand> = estimates.par_chunks_mut(share).enumerate().map(hand).collect();
    let size = |bucket: usize| hands.iter().map(|hand| hand.counts[bucket]).sum::<usize>();
    let sizes = (0..=bounds.len()).map(size).collect_vec();

    let mut entries: Vec<Entry> =
        rayon::iter::repeat_n(Entry::default(), sizes.iter().sum()).collect();
    let mut rooms = hands.iter().map(|_| Vec::new()).collect_vec();
    for (at, bucket) in split(&mut entries, sizes.iter().copied()).enumerate() {
        let shares = split(bucket, hands.iter().map(|hand| hand.counts[at]));
        rooms.iter_mut().zip(shares).for_each(|(rooms, share)| rooms.push(share.iter_mut()));
    }
    hands.par_iter().zip(rooms).for_each(|(hand, mut rooms)| {
        let mut buckets = hand.buckets.iter();
        for at in hand.parts.clone() {
            let rows = estimates[at].iter().zip(&parts[at].labels).enumerate();
            for ((row, (estimate, label)), &bucket) in rows.zip(&mut buckets) {
                if let Some(entry) = rooms.get_mut(usize::from(bucket)).and_then(Iterator::next) {
                    (entry.estimate, entry.label, entry.id) = (*estimate, *label, Id::new(at, row));
                }
            }
        }
    });
    let buckets = split(&mut entries, sizes.iter().copied()).collect_vec();
    let sort = |bucket: &mut [Entry]| {
        sort_bucket(bucket);
        Overlaps::within(bucket)
    };
    let overlaps: Vec<Overlaps> = buckets.into_par_iter().map(sort).collect();
    let clusters = clusters(&entries, sizes.into_iter().zip(overlaps));
    (entries, clusters)
}

/// The keys at which the buckets after the first begin, from an even sample. The buckets are
/// padded to a power of two.
fn bucket_bounds(estimates: &[Vec<Estimate>]) -> Vec<u64> {
    let rows: usize = estimates.iter().map(Vec::len).sum();
    let step = BUCKET_ROWS.max(rows.div_ceil(MAX_BUCKETS)).div_ceil(SAMPLES_PER_BUCKET);
    let sample = estimates.iter().flatten().step_by(step).map(key).sorted_unstable();
    let mut bounds = sample.step_by(SAMPLES_PER_BUCKET).skip(1).collect_vec();
    bounds.resize((bounds.len() + 1).next_power_of_two() - 1, u64::MAX);
    bounds
}

/// Bisects for all the rows in step, so that no comparison waits for the one before it.
fn find_buckets(bounds: &[u64], estimates: &[Estimate]) -> Vec<u16> {
    let (keys, mut buckets) = (estimates.iter().map(key).collect_vec(), vec![0; estimates.len()]);
    for bit in (0..(bounds.len() + 1).ilog2()).rev() {
        for (bucket, &key) in buckets.iter_mut().zip(&keys) {
            let middle = bounds[usize::from(*bucket) | ((1 << bit) - 1)];
            *bucket |= u16::from(middle <= key) << bit;
        }
    }
    buckets
}

/// Words sort much faster than entries, so each is a key's leading bits and the entry's place.
fn sort_bucket(bucket: &mut [Entry]) {
    let mut words = bucket.iter().map(|entry| key(&entry.estimate)).collect_vec();
    let (least, most) =
        words.iter().fold((u64::MAX, 0), |(least, most), &key| (key.min(least), key.max(most)));
    if least >= most {
        return;
    }
    let unused_bits = (most - least).leading_zeros();
    for (word, place) in words.iter_mut().zip(0..) {
        *word = ((*word - least) << unused_bits) >> 32 << 32 | place;
    }
    words.sort_unstable();
    let unsorted = bucket.to_vec();
    bucket
        .iter_mut()
        .zip(&words)
        .for_each(|(entry, &word)| *entry = unsorted[word as u32 as usize]);
    let runs = words.chunk_by(|a, b| a >> 32 == b >> 32).map(<[u64]>::len);
    for run in split(bucket, runs).filter(|run| run.len() > 1) {
        run.sort_unstable_by_key(|entry| key(&entry.estimate));
    }
}

/// A whole number that is in the order of the lower bounds.
#[inline(always)]
fn key(estimate: &Estimate) -> u64 {
    let bits = estimate.low().to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

fn split<T>(
    mut rest: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> impl Iterator<Item = &mut [T]> {
    lengths.map_while(move |length| rest.split_off_mut(..length))
}
