//! Signs that a table's rows have run together: by a stray quote, or by a rounded identifier.

use std::collections::BTreeMap;

use super::identifiers::identity;
use crate::diagnostics::{NoteKind, Notes, quoted};
use crate::input::RowPlace;

/// A number that ends so may be what a spreadsheet left of a longer one.
const ROUNDED_ENDING: &str = "0000";
/// Those of the file that a frame or a workbook was made from are not known.
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

#[derive(Clone, Default)]
pub(super) struct Damage {
    /// The offset of the first row in which a cell holds later rows.
    swallowing: Option<usize>,
    /// A name for each identifier that may have been rounded.
    round_numbers: BTreeMap<String, String>,
    /// The least of them that has two names.
    shared_number: Option<String>,
}

impl Damage {
    #[inline(always)]
    pub fn see_name(&mut self, facility: &str, name: &str) {
        if !name.is_empty() && facility.ends_with('0') {
            self.see_if_round(facility, name);
        }
    }

    fn see_if_round(&mut self, facility: &str, name: &str) {
        if identity(facility).ends_with(ROUNDED_ENDING) {
            self.see_round_number(facility.to_owned(), name.to_owned());
        }
    }

    fn see_round_number(&mut self, number: String, name: String) {
        if *self.round_numbers.entry(number.clone()).or_insert_with(|| name.clone()) != name {
            self.share(number);
        }
    }

    fn share(&mut self, number: String) {
        self.shared_number = self.shared_number.take().into_iter().chain([number]).min();
    }

    pub fn see_swallowing(&mut self, offset: usize) {
        self.swallowing.get_or_insert(offset);
    }

    pub fn add(&mut self, later: Self) {
        self.swallowing = self.swallowing.or(later.swallowing);
        later.shared_number.into_iter().for_each(|number| self.share(number));
        for (number, name) in later.round_numbers {
            self.see_round_number(number, name);
        }
    }

    pub fn tell(&self, place_of: impl Fn(usize) -> RowPlace, notes: &mut Notes) {
        if let Some(place) = self.swallowing.map(place_of) {
            let doubt = format!(
                "a cell {place} seems to have swallowed the rows after it; \
                 look for a stray quote there, and remove it"
            );
            notes.warn(NoteKind::Rows, doubt);
        }
        if let Some(number) = self.shared_number.as_deref().map(quoted) {
            let doubt = format!(
                "rows with different names share the number {number}, and were merged; \
                 check that it was not rounded"
            );
            notes.warn(NoteKind::Identifiers, doubt);
        }
    }
}

/// Whether a cell is the rest of its row and the start of a later one, in a table so wide.
///
/// Split up, such a cell would have a time in the piece that is `to_time` columns on. A remark of
/// several lines has none there.
pub(super) fn has_swallowed_rows(
    cell: &str,
    width: usize,
    to_time: usize,
    is_time: impl Fn(&str) -> bool,
) -> bool {
    let lines = || cell.split(['\n', '\r']).filter(|line| !line.is_empty());
    lines().nth(1).is_some()
        && DELIMITERS.iter().any(|&delimiter| {
            let mut pieces = lines().flat_map(|line| line.split(delimiter));
            pieces.clone().nth(width).is_some()
                && pieces.nth(to_time).is_some_and(|piece| is_time(piece.trim()))
        })
}
