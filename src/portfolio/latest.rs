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

/// Leaves out every other row, and returns how many that is.
pub(super) fn keep_latest(portfolio: &mut Portfolio, states: &States) -> Result<usize, InputError> {
    let mut suspects = may_be_repeated(&portfolio.parts);
    suspects.par_sort_unstable();
    let groups = suspects.par_chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    let superseded: Vec<_> = groups.map(|group| superseded(portfolio, states, group)).collect();
    let superseded: Vec<Id> = superseded.into_iter().flatten_ok().try_collect()?;
    superseded.iter().for_each(|id| portfolio.parts[id.part()].labels[id.row()].kept = false);
    Ok(superseded.len())
}

/// Those of some rows that give way to another of the same facility.
fn superseded(
    portfolio: &Portfolio,
    states: &States,
    rows: &[(u32, Id)],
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

/// The rows whose identifiers might be another's too, after the hashes of those.
///
/// Counting hashes in a small table clears most rows, which a map of identifiers is too large to
/// do quickly.
fn may_be_repeated(parts: &[Part]) -> Vec<(u32, Id)> {
    let hasher = foldhash::fast::FixedState::default();
    let hash_part = |part: &Part| {
        part.labels.iter().map(|label| hasher.hash_one(part.names(label).0) as u32).collect_vec()
    };
    let hashes: Vec<Vec<u32>> = parts.par_iter().map(hash_part).collect();
    let mut counts =
        vec![0u8; (4 * hashes.iter().map(Vec::len).sum::<usize>()).next_power_of_two()];
    let last_slot = counts.len() - 1;
    for &hash in hashes.iter().flatten() {
        let count = &mut counts[hash as usize & last_slot];
        *count = count.saturating_add(1);
    }
    let shared = |(at, (part, hashes)): (usize, (&Part, &Vec<u32>))| {
        let rows = part.kept().filter(|&row| counts[hashes[row] as usize & last_slot] > 1);
        rows.map(|row| (hashes[row], Id::new(at, row))).collect_vec()
    };
    parts.par_iter().zip(&hashes).enumerate().map(shared).collect::<Vec<_>>().concat()
}
