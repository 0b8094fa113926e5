//! Keeping one row for each facility: its latest inspection, and the worst class on that day.

use std::cmp::Reverse;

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
        (
            Reverse(label.elapsed),
            parts[id.part()].day(id.row()),
            states.severity(label.state.into()),
        )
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
    let slots = (8 * parts.iter().map(Part::len).sum::<usize>()).next_power_of_two().max(32);
    let place = |hash: u32| ((hash as usize & (slots - 1)) / 32, 2 * (hash % 32));
    // Each slot has one bit for being seen, and the next for being seen again.
    let mark = |parts: &[Part]| {
        // Zeros from the allocator would fault twice, once to be read and once to be written.
        let mut bits = Vec::<u64>::new();
        bits.resize(slots / 32, std::hint::black_box(0));
        for part in parts {
            for (word, bit) in part.hashes.iter().map(|&hash| place(hash)) {
                bits[word] |= (bits[word] & 1 << bit) << 1 | 1 << bit;
            }
        }
        bits
    };
    let (early, late) = parts.split_at(parts.len() / 2);
    let (mut bits, more) = rayon::join(|| mark(early), || mark(late));
    for (word, more) in bits.iter_mut().zip(more) {
        *word |= more | (*word & more & 0x5555_5555_5555_5555) << 1;
    }
    let shared = |(at, part): (usize, &Part)| {
        // The table is read in a loop of its own, so that no branch waits for it.
        let flag = |(word, bit): (usize, u32)| (bits[word] >> bit >> 1 & 1) as u8;
        let flags: Vec<u8> = part.hashes.iter().map(|&hash| flag(place(hash))).collect();
        let rows = memchr::memchr_iter(1, &flags);
        rows.map(|row| (part.hashes[row], Id::new(at, row))).collect::<Vec<_>>()
    };
    let mut keys = parts.par_iter().enumerate().map(shared).collect::<Vec<_>>().concat();
    keys.par_sort_unstable_by_key(|&(hash, _)| hash);
    let groups = keys.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    groups.map(|group| group.iter().map(|&(_, id)| id).collect()).collect()
}
