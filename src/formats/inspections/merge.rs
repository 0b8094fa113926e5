//! Keeping one row for each facility: its latest inspection, and the worst class on that day.

use std::cmp::Reverse;
use std::hash::BuildHasher;

use itertools::Itertools;
use rayon::prelude::*;

use super::states::States;
use crate::formats::InputError;
use crate::formats::table::Table;
use crate::model::quoted;
use crate::portfolio::{Id, Part};

/// Leaves out every other row, and returns how many that is.
pub(super) fn keep_latest(
    table: &Table,
    parts: &mut [Part],
    states: &States,
) -> Result<usize, InputError> {
    let facility = |id: &Id| parts[id.part()].names(id.row()).0;
    let standing = |id: &Id| {
        let label = parts[id.part()].labels[id.row()];
        (Reverse(label.elapsed), label.day, states.severity(label.state.into()))
    };
    let inputs = |id: &Id| parts[id.part()].inputs(id.row());

    let mut superseded = Vec::new();
    for mut rows in suspects(parts) {
        rows.sort_by_key(|id| (facility(id), Reverse(standing(id)), *id));
        for rows in rows.chunk_by(|a, b| facility(a) == facility(b)) {
            let (kept, others) = (&rows[0], &rows[1..]);
            if let Some(rival) = others
                .iter()
                .take_while(|id| standing(id) == standing(kept))
                .find(|id| inputs(id) != inputs(kept))
            {
                let cause = format!(
                    "{} has an earlier row for the same inspection, with other numbers",
                    quoted(facility(kept))
                );
                return Err(table.error(
                    parts[rival.part()].offsets[rival.row()] as usize,
                    cause,
                    "keep one of the rows, or give each its own facility",
                ));
            }
            superseded.extend_from_slice(others);
        }
    }
    superseded.iter().for_each(|id| parts[id.part()].leave_out(id.row()));
    Ok(superseded.len())
}

/// Groups of rows whose facilities have equal hashes. Sorting integers is quicker than a map of names.
fn suspects(parts: &[Part]) -> Vec<Vec<Id>> {
    let hasher = foldhash::quality::FixedState::default();
    let keys_of = |(at, part): (usize, &Part)| {
        (0..part.len())
            .map(|row| hasher.hash_one(part.names(row).0) << 32 | u64::from(Id::new(at, row).0))
            .collect_vec()
    };
    let mut keys = parts.par_iter().enumerate().map(keys_of).collect::<Vec<_>>().concat();
    keys.par_sort_unstable();
    let groups = keys.chunk_by(|a, b| a >> 32 == b >> 32).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&key| Id(key as u32)).collect()).collect()
}
