//! Keeping one row for each facility: its latest inspection, and the worst class on that day.
//!
//! Most facilities may have only one row. So rows are first sifted by the hashes of their
//! identifiers, and only those that share a hash are compared.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::hash::BuildHasher;

use itertools::Itertools;
use jiff::civil::Date;
use rayon::prelude::*;

use super::members::Portfolio;
use super::part::{Id, Part};
use crate::diagnostics::ErrorKind::Ambiguous;
use crate::diagnostics::{NoteKind, Notes, listed, quoted};
use crate::history::{Badness, States, facility_key, identity};
use crate::input::InputError;
use crate::table::as_seen;

/// So many that a bucket of a million rows fits the cache.
const BUCKETS: usize = 128;
/// With this many counters for each row, few rows share one by chance.
const COUNTERS_PER_ROW: usize = 32;
/// A number that ends so may be what a spreadsheet left of a longer one.
const ROUNDED_ENDING: &str = "0000";

/// A row, and the hash of its identifier.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct HashedRow {
    hash: u32,
    id: Id,
}

/// A row that may be one of several of its facility. Once sorted, each facility's rows are
/// together, and the first stands for it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Contender<'a> {
    /// What is the same in all the spellings of its identifier, if that is a number.
    identity: Cow<'a, str>,
    /// What it shares with the other rows of its facility.
    facility: Cow<'a, str>,
    age: (u16, Reverse<Option<Date>>),
    mildness: Reverse<Badness>,
    id: Id,
}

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
        let groups = suspects.chunk_by(|a, b| a.hash == b.hash).filter(|group| group.len() > 1);
        groups.map(|group| merge(portfolio, states, are_numbers, group)).collect_vec()
    };
    let merged: Vec<_> = (0..BUCKETS).into_par_iter().flat_map_iter(merge_bucket).collect();
    let merged: Vec<Merged> = merged.into_iter().try_collect()?;
    tell_of_identifiers(portfolio, &merged, are_numbers, notes);
    if !states.are_classes() && merged.iter().any(|found| found.is_outranked) {
        let order = listed(states.best_to_worst());
        let note = format!(
            "some facilities have several states on one day; the worst counts, in the order {order}"
        );
        notes.tell(NoteKind::States, note);
    }
    let mut count = 0;
    for id in merged.iter().flat_map(|found| &found.superseded) {
        portfolio.parts[id.part()].labels[id.row()].kept = false;
        count += 1;
    }
    Ok(count)
}

/// Gives the earliest example of each doubt, so that the notes do not depend on the hashes.
fn tell_of_identifiers(
    portfolio: &Portfolio,
    merged: &[Merged],
    are_numbers: bool,
    notes: &mut Notes,
) {
    if let Some(pair) = merged.iter().filter_map(|found| found.respelled).min() {
        let both = listed(pair.map(|id| portfolio.identifier(id)));
        if are_numbers {
            let note = format!("took {both} for one facility, and any others likewise");
            notes.tell(NoteKind::Identifiers, note);
        } else {
            let doubt =
                format!("took {both} for two facilities; if they are one, spell them alike");
            notes.warn(NoteKind::Identifiers, doubt);
        }
    }
    if let Some(id) = merged.iter().filter_map(|found| found.rounded).min() {
        let number = quoted(portfolio.identifier(id));
        let doubt = format!(
            "rows with different names share the number {number}, and were merged; \
             check that it was not rounded"
        );
        notes.warn(NoteKind::Identifiers, doubt);
    }
}

/// Finds those of some rows that give way to another of the same facility.
fn merge(
    portfolio: &Portfolio,
    states: &States,
    are_numbers: bool,
    rows: &[HashedRow],
) -> Result<Merged, InputError> {
    let rows = rows.iter().map(|row| Contender::new(portfolio, states, are_numbers, row.id));
    let rows = rows.sorted().collect_vec();
    let mut merged = Merged { respelled: respelled(portfolio, &rows), ..Merged::default() };
    for of_facility in rows.chunk_by(|a, b| a.identity == b.identity && a.facility == b.facility) {
        let kept = &of_facility[0];
        for other in &of_facility[1..] {
            if other.age == kept.age && other.mildness == kept.mildness {
                require_same_numbers(portfolio, kept.id, other.id)?;
            } else if other.age == kept.age {
                merged.is_outranked = true;
            }
            if kept.identity.ends_with(ROUNDED_ENDING)
                && name(portfolio, other.id) != name(portfolio, kept.id)
            {
                merged.rounded = Some(other.id);
            }
            merged.superseded.push(other.id);
        }
    }
    Ok(merged)
}

impl<'a> Contender<'a> {
    fn new(portfolio: &'a Portfolio, states: &States, are_numbers: bool, id: Id) -> Self {
        let spelling = portfolio.identifier(id);
        let (part, row) = portfolio.locate(id);
        let label = part.labels[row];
        Self {
            identity: identity(spelling),
            facility: facility_key(spelling, are_numbers),
            age: (label.elapsed, Reverse(part.day(row))),
            mildness: Reverse(states.severity(label.state.into())),
            id,
        }
    }
}

/// The first neighbours, among sorted rows, that visibly spell one number in different ways.
fn respelled(portfolio: &Portfolio, rows: &[Contender]) -> Option<[Id; 2]> {
    let spelling = |row: &Contender| as_seen(portfolio.identifier(row.id));
    let mut neighbours = rows.iter().tuple_windows();
    let (first, second) =
        neighbours.find(|(a, b)| a.identity == b.identity && spelling(a) != spelling(b))?;
    Some([first.id, second.id])
}

fn name(portfolio: &Portfolio, id: Id) -> &str {
    let (part, row) = portfolio.locate(id);
    let (_, name) = part.names(&part.labels[row]);
    name
}

fn require_same_numbers(portfolio: &Portfolio, earlier: Id, later: Id) -> Result<(), InputError> {
    let (earlier_part, earlier_row) = portfolio.locate(earlier);
    let (part, row) = portfolio.locate(later);
    if part.inputs(row) == earlier_part.inputs(earlier_row) {
        return Ok(());
    }
    let facility = quoted(portfolio.identifier(later));
    let cause =
        format!("{facility} has an earlier row for the same inspection, with other numbers");
    let problem = Ambiguous.because(cause, "keep one of the rows, or give each its own facility");
    Err(problem.on_row(part.offset(row)))
}

/// Deals the kept rows into buckets by the hashes of their identifiers. Each thread has its own set.
fn deal(parts: &[Part]) -> Vec<Vec<Vec<HashedRow>>> {
    let share = parts.len().div_ceil(rayon::current_num_threads()).max(1);
    parts.par_chunks(share).enumerate().map(|(nth, parts)| deal_share(parts, nth * share)).collect()
}

/// One thread's buckets, for the parts from that numbered `first` on.
fn deal_share(parts: &[Part], first: usize) -> Vec<Vec<HashedRow>> {
    let hasher = foldhash::fast::FixedState::default();
    let mean = parts.iter().map(|part| part.labels.len()).sum::<usize>() / BUCKETS;
    // With an eighth to spare, a large bucket seldom has to grow.
    let mut buckets = (0..BUCKETS).map(|_| Vec::with_capacity(mean + mean / 8)).collect_vec();
    for (part, at) in parts.iter().zip(first..) {
        for row in part.kept() {
            let (facility, _) = part.names(&part.labels[row]);
            // The high half chooses the bucket, so the low half still tells its rows apart.
            let hash = hasher.hash_one(identity(facility));
            let hashed = HashedRow { hash: hash as u32, id: Id::new(at, row) };
            buckets[(hash >> 32) as usize % BUCKETS].push(hashed);
        }
    }
    buckets
}

/// The rows whose hashes may be another's too, in the order of those. Counting the hashes in a
/// table clears nearly all, and is much quicker than a map.
fn sharing_a_hash<'a>(rows: impl Iterator<Item = &'a HashedRow> + Clone) -> Vec<HashedRow> {
    let mut counts = vec![0u8; (COUNTERS_PER_ROW * rows.clone().count()).next_power_of_two()];
    let mask = counts.len() - 1;
    rows.clone().for_each(|row| {
        let count = &mut counts[row.hash as usize & mask];
        *count = count.saturating_add(1);
    });
    let shared = rows.filter(|row| counts[row.hash as usize & mask] > 1);
    shared.copied().sorted_unstable().collect()
}
