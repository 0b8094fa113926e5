//! Keeping one row for each facility: its latest inspection, and the worst class on that day.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use itertools::Itertools;
use rayon::prelude::*;

use super::members::Portfolio;
use super::part::{Id, Part};
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, listed, quoted};
use crate::history::{States, facility_key, identity};
use crate::input::InputError;
use crate::table::as_seen;

/// So many that a bucket of a million rows fits the cache.
const BUCKETS: usize = 128;

/// A row, after the hash of its identifier.
type Hashed = (u32, Id);

/// What is found among rows whose identifiers are alike.
#[derive(Default)]
struct Merged {
    superseded: Vec<Id>,
    /// Two rows that spell one number in different ways.
    respelled: Option<[Id; 2]>,
    /// A row that gave way to one with another name, under a number that may have been rounded.
    rounded: Option<Id>,
    /// Whether a row gave way to one with another state on the same day.
    is_outranked: bool,
}

/// Leaves out every other row, and returns how many that is.
///
/// If identifiers `are_numbers`, then `0012` and `12` are one facility.
pub(super) fn keep_latest(
    portfolio: &mut Portfolio,
    states: &States,
    are_numbers: bool,
    notes: &mut Notes,
) -> Result<usize, InputError> {
    let shares = deal(&portfolio.parts);
    let merge_bucket = |bucket: usize| {
        let suspects = sharing_a_hash(shares.iter().flat_map(|share| &share[bucket]));
        let groups = suspects.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
        groups.map(|group| merge(portfolio, states, are_numbers, group)).collect_vec()
    };
    let merged: Vec<_> = (0..BUCKETS).into_par_iter().flat_map_iter(merge_bucket).collect();
    let merged: Vec<Merged> = merged.into_iter().try_collect()?;
    if let Some(pair) = merged.iter().filter_map(|found| found.respelled).min() {
        let both = listed(pair.map(|id| portfolio.identifier(id)));
        if are_numbers {
            notes.tell(
                NoteKind::Identifiers,
                format!("took {both} for one facility, and any others likewise"),
            );
        } else {
            notes.warn(
                NoteKind::Identifiers,
                format!("took {both} for two facilities; if they are one, spell them alike"),
            );
        }
    }
    if let Some(id) = merged.iter().filter_map(|found| found.rounded).min() {
        notes.warn(NoteKind::Identifiers, format!(
            "rows with different names share the number {}, and were merged; check that it was not rounded",
            quoted(portfolio.identifier(id))
        ));
    }
    if !states.are_classes() && merged.iter().any(|found| found.is_outranked) {
        notes.tell(
            NoteKind::States,
            format!(
                "some facilities have several states on one day; the worst counts, in the order {}",
                listed(states.best_to_worst())
            ),
        );
    }
    let superseded = merged.iter().flat_map(|found| &found.superseded);
    superseded.clone().for_each(|id| portfolio.parts[id.part()].labels[id.row()].kept = false);
    Ok(superseded.count())
}

/// Finds those of some rows that give way to another of the same facility.
fn merge(
    portfolio: &Portfolio,
    states: &States,
    are_numbers: bool,
    rows: &[Hashed],
) -> Result<Merged, InputError> {
    let facility = |id: Id| {
        let spelling = portfolio.identifier(id);
        (identity(spelling), facility_key(spelling, are_numbers))
    };
    let rows = rows.iter().map(|&(_, id)| (facility(id), standing(portfolio, states, id), id));
    let rows = rows.sorted().collect_vec();
    let mut merged = Merged::default();
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let (_, best, kept) = rows[0];
        for &(_, standing, id) in &rows[1..] {
            if standing == best {
                require_same_numbers(portfolio, kept, id)?;
            } else if standing.0 == best.0 {
                merged.is_outranked = true;
            }
            if rows[0].0.0.ends_with("0000") && name(portfolio, id) != name(portfolio, kept) {
                merged.rounded = Some(id);
            }
            merged.superseded.push(id);
        }
    }
    let mut neighbours =
        rows.iter().tuple_windows().filter(|(a, b)| a.0.0 == b.0.0).map(|(a, b)| [a.2, b.2]);
    merged.respelled = neighbours
        .find(|&[a, b]| as_seen(portfolio.identifier(a)) != as_seen(portfolio.identifier(b)));
    Ok(merged)
}

fn name(portfolio: &Portfolio, id: Id) -> &str {
    let (part, row) = portfolio.locate(id);
    part.names(&part.labels[row]).1
}

/// How long ago a row is, and how good its state. The row that stands for its facility has the least.
fn standing(
    portfolio: &Portfolio,
    states: &States,
    id: Id,
) -> (impl Ord + Copy + use<>, impl Ord + Copy + use<>) {
    let (part, row) = portfolio.locate(id);
    let label = part.labels[row];
    ((label.elapsed, Reverse(part.day(row))), Reverse(states.severity(label.state.into())))
}

fn require_same_numbers(portfolio: &Portfolio, earlier: Id, later: Id) -> Result<(), InputError> {
    let [(earlier_part, earlier_row), (part, row)] =
        [earlier, later].map(|id| portfolio.locate(id));
    if part.inputs(row) == earlier_part.inputs(earlier_row) {
        return Ok(());
    }
    let facility = quoted(portfolio.identifier(later));
    let cause =
        format!("{facility} has an earlier row for the same inspection, with other numbers");
    let problem = Ambiguous.because(cause, "keep one of the rows, or give each its own facility");
    Err(problem.on_row(part.offsets[row] as usize))
}

/// Deals the kept rows into buckets by the hashes of their identifiers. Each thread has its own set.
fn deal(parts: &[Part]) -> Vec<Vec<Vec<Hashed>>> {
    let hasher = foldhash::fast::FixedState::default();
    let share = parts.len().div_ceil(rayon::current_num_threads()).max(1);
    let deal_share = |(nth, parts): (usize, &[Part])| {
        let mean = parts.iter().map(|part| part.labels.len()).sum::<usize>() / BUCKETS;
        let mut buckets = (0..BUCKETS).map(|_| Vec::with_capacity(mean + mean / 8)).collect_vec();
        for (part, at) in parts.iter().zip(nth * share..) {
            for row in part.kept() {
                let hash = hasher.hash_one(identity(part.names(&part.labels[row]).0));
                buckets[(hash >> 32) as usize % BUCKETS].push((hash as u32, Id::new(at, row)));
            }
        }
        buckets
    };
    parts.par_chunks(share).enumerate().map(deal_share).collect()
}

/// The rows whose hashes may be another's too, in the order of those. Counting the hashes in a
/// table clears nearly all, and is much quicker than a map.
fn sharing_a_hash<'a>(rows: impl Iterator<Item = &'a Hashed> + Clone) -> Vec<Hashed> {
    let mut counts = vec![0u8; (32 * rows.clone().count()).next_power_of_two()];
    let last_slot = counts.len() - 1;
    rows.clone().for_each(|&(hash, _)| {
        let count = &mut counts[hash as usize & last_slot];
        *count = count.saturating_add(1);
    });
    let shared = rows.filter(|(hash, _)| counts[*hash as usize & last_slot] > 1);
    shared.copied().sorted_unstable().collect()
}
