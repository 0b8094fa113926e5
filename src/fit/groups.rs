//! The pairs of each group. A pair is in the group that the row of its first visit names.

use std::cmp::Reverse;

use indexmap::IndexMap;
use itertools::Itertools;

use super::options::FitOptions;
use super::records::{PairOrigin, Records};
use crate::diagnostics::ErrorKind::{BadValue, Empty, TooLarge};
use crate::diagnostics::{NoteKind, Notes, Problem, counted, listed, quoted, say, setting};
use crate::history::History;
use crate::input::InputError;
use crate::table::{is_missing, is_same_name, without_zero_decimals};

const MAX_GROUPS: usize = 200;
/// With more groups than this share of the facilities, a column names them and does not group them.
const NEARLY_ALL: f64 = 0.75;

/// Records, split by a column.
pub(super) struct Partition {
    /// Its heading, as it is written.
    pub column: String,
    /// In the order of their names.
    pub groups: Vec<GroupPairs>,
    /// The pairs whose cell is blank.
    pub ungrouped: GroupPairs,
}

#[derive(Default)]
pub(super) struct GroupPairs {
    pub name: String,
    /// The pairs that each facility has in the group, sorted so that the order of rows cannot matter.
    pub facilities: Vec<Vec<u32>>,
}

impl GroupPairs {
    fn new<'a>(name: String, origins: impl IntoIterator<Item = &'a PairOrigin>) -> Self {
        let pairs = origins.into_iter().map(|origin| (origin.facility, origin.pair));
        let facilities = pairs.into_group_map().into_values().map(sorted).collect();
        Self { name, facilities: sorted(facilities) }
    }

    pub fn total(&self) -> usize {
        self.facilities.iter().map(Vec::len).sum()
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items
}

impl Partition {
    /// Unless no groups were asked for.
    pub fn of(
        history: &History,
        records: &Records,
        options: &FitOptions,
        notes: &mut Notes,
    ) -> Result<Option<Self>, InputError> {
        let Some(heading) = &options.by else { return Ok(None) };
        let attribute = history.attribute(heading)?;
        let column = history.provenance().attributes[attribute].clone();
        let mut by_cell = IndexMap::<&str, Vec<&PairOrigin>>::new();
        for origin in &records.origins {
            let cell = name_in(history.attribute_in_row(attribute, origin.offset));
            by_cell.entry(cell).or_default().push(origin);
        }
        let ungrouped = GroupPairs::new(String::new(), by_cell.swap_remove("").unwrap_or_default());
        let groups = merge_spellings(by_cell, notes);
        require_few(&column, groups.len(), records.facilities.len())
            .map_err(|problem| history.header_error(problem))?;
        if ungrouped.total() > 0 {
            let pairs = counted(ungrouped.total(), "pair");
            let note = format!(
                "{} is blank, or a mark such as `NA`, for {pairs}; those have the pooled model",
                quoted(&column)
            );
            notes.tell(NoteKind::Rows, note);
        }
        Ok(Some(Self { column, groups, ungrouped }))
    }
}

/// The group that a cell names, which is empty if it names none.
pub(super) fn name_in(cell: &str) -> &str {
    if cell.trim().is_empty() || is_missing(cell) { "" } else { without_zero_decimals(cell) }
}

/// One group for each name, whatever its case and spacing. The commonest spelling names it.
/// It stops at one group past the limit.
fn merge_spellings(
    by_cell: IndexMap<&str, Vec<&PairOrigin>>,
    notes: &mut Notes,
) -> Vec<GroupPairs> {
    let commonest_first =
        by_cell.into_iter().sorted_by_key(|(cell, origins)| (Reverse(origins.len()), *cell));
    let mut merged: Vec<(&str, Vec<&PairOrigin>)> = Vec::new();
    let mut respelled = Vec::new();
    for (cell, origins) in commonest_first {
        match merged.iter().position(|(name, _)| is_same_name(name, cell)) {
            Some(known) => {
                merged[known].1.extend(origins);
                respelled.push(cell);
            }
            None if merged.len() > MAX_GROUPS => break,
            None => merged.push((cell, origins)),
        }
    }
    if !respelled.is_empty() {
        let note = format!("took {} for other spellings of groups", listed(respelled));
        notes.tell(NoteKind::Rows, note);
    }
    merged.sort_by_key(|&(name, _)| name);
    merged.into_iter().map(|(name, origins)| GroupPairs::new(name.to_owned(), origins)).collect()
}

fn require_few(column: &str, groups: usize, facilities: usize) -> Result<(), Box<Problem>> {
    let column = quoted(column);
    let remedy = || say!("give ", setting("by"), " a column with a few values, such as a region");
    if groups == 0 {
        return Err(Empty.because(format!("the column {column} is blank for every pair"), remedy()));
    }
    if groups > MAX_GROUPS {
        let cause = format!("the column {column} has more than {MAX_GROUPS} different values");
        return Err(TooLarge.because(cause, remedy()));
    }
    if groups > 1 && groups as f64 > NEARLY_ALL * facilities as f64 {
        let cause = format!(
            "the column {column} has a value for nearly every facility: {groups} among {facilities}"
        );
        return Err(BadValue.because(cause, remedy()));
    }
    Ok(())
}
