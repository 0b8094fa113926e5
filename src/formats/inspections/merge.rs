//! Keeping one row for each facility: its latest inspection, and the worst class on that day.

use std::cmp::Reverse;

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

/// Groups of rows whose facilities have equal hashes.
///
/// A small table of bits first clears most of the rows that are alone, which a map of names is too
/// large to do quickly.
fn suspects(parts: &[Part]) -> Vec<Vec<Id>> {
    let slots = (16 * parts.iter().map(Part::len).sum::<usize>()).next_power_of_two().max(32);
    // Each slot has one bit for being seen, and the next for being seen again.
    let mut bits = vec![0u64; slots / 32];
    let place = |hash: u32| ((hash as usize & (slots - 1)) / 32, 2 * (hash % 32));
    for (word, bit) in parts.iter().flat_map(|part| &part.hashes).map(|&hash| place(hash)) {
        bits[word] |= (bits[word] & 1 << bit) << 1 | 1 << bit;
    }
    let is_shared = |hash: u32| bits[place(hash).0] >> place(hash).1 & 2 != 0;
    let shared = |(at, part): (usize, &Part)| {
        let rows = part.hashes.iter().enumerate().filter(|(_, hash)| is_shared(**hash));
        rows.map(|(row, &hash)| (hash, Id::new(at, row))).collect_vec()
    };
    let mut keys: Vec<(u32, Id)> = parts.par_iter().enumerate().flat_map_iter(shared).collect();
    keys.sort_unstable_by_key(|&(hash, _)| hash);
    let groups = keys.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&(_, id)| id).collect()).collect()
}
