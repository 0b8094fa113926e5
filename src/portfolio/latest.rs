//! Keeping one row for each facility: its latest inspection, and the worst class on that day.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use itertools::Itertools;
use rayon::prelude::*;

use super::members::Portfolio;
use super::part::{Id, Part};
use crate::history::States;
use crate::input::InputError;
use crate::problem::ErrorKind::Ambiguous;
use crate::problem::quoted;

/// So many that a bucket of a million rows fits the cache.
const BUCKETS: usize = 128;

/// A row, after the hash of its identifier.
type Hashed = (u32, Id);

/// Leaves out every other row, and returns how many that is.
pub(super) fn keep_latest(portfolio: &mut Portfolio, states: &States) -> Result<usize, InputError> {
    let shares = deal(&portfolio.parts);
    let superseded: Vec<_> = (0..BUCKETS)
        .into_par_iter()
        .flat_map_iter(|bucket| {
            let suspects = sharing_a_hash(shares.iter().flat_map(|share| &share[bucket]).collect());
            let groups = suspects.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
            groups.map(|group| superseded(portfolio, states, group)).collect_vec()
        })
        .collect();
    let superseded: Vec<Id> = superseded.into_iter().flatten_ok().try_collect()?;
    superseded.iter().for_each(|id| portfolio.parts[id.part()].labels[id.row()].kept = false);
    Ok(superseded.len())
}

/// Those of some rows that give way to another of the same facility.
fn superseded(
    portfolio: &Portfolio,
    states: &States,
    rows: &[Hashed],
) -> Result<Vec<Id>, InputError> {
    let standing = |id: Id| {
        let (part, row) = portfolio.locate(id);
        let label = part.labels[row];
        (label.elapsed, Reverse(part.day(row)), Reverse(states.severity(label.state.into())))
    };
    let inputs = |id: Id| portfolio.parts[id.part()].inputs(id.row());
    let rows = rows
        .iter()
        .map(|&(_, id)| (portfolio.identifier(id), standing(id), id))
        .sorted()
        .collect_vec();
    let mut superseded = Vec::new();
    for rows in rows.chunk_by(|a, b| a.0 == b.0) {
        let (facility, best, kept) = rows[0];
        for &(_, standing, id) in &rows[1..] {
            if standing == best && inputs(id) != inputs(kept) {
                let cause = format!(
                    "{} has an earlier row for the same inspection, with other numbers",
                    quoted(facility)
                );
                let problem =
                    Ambiguous.because(cause, "keep one of the rows, or give each its own facility");
                return Err(problem.on_row(portfolio.parts[id.part()].offsets[id.row()] as usize));
            }
            superseded.push(id);
        }
    }
    Ok(superseded)
}

/// Deals the kept rows into buckets by the hashes of their identifiers. Each thread has its own set.
fn deal(parts: &[Part]) -> Vec<Vec<Vec<Hashed>>> {
    let hasher = foldhash::fast::FixedState::default();
    let add = |mut buckets: Vec<Vec<Hashed>>, (at, part): (usize, &Part)| {
        for row in part.kept() {
            let hash = hasher.hash_one(part.names(&part.labels[row]).0);
            buckets[(hash >> 32) as usize % BUCKETS].push((hash as u32, Id::new(at, row)));
        }
        buckets
    };
    parts.par_iter().enumerate().fold(|| vec![Vec::new(); BUCKETS], add).collect()
}

/// The rows whose hashes may be another's too, in the order of those. Counting the hashes in a
/// table clears nearly all, and is much quicker than a map.
fn sharing_a_hash(rows: Vec<&Hashed>) -> Vec<Hashed> {
    let mut counts = vec![0u8; (16 * rows.len()).next_power_of_two()];
    let last_slot = counts.len() - 1;
    for &&(hash, _) in &rows {
        let count = &mut counts[hash as usize & last_slot];
        *count = count.saturating_add(1);
    }
    let shared = rows.into_iter().filter(|(hash, _)| counts[*hash as usize & last_slot] > 1);
    shared.copied().sorted_unstable().collect()
}
