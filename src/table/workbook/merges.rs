//! A merged cell holds its value throughout, though a workbook stores it once.

use std::collections::BTreeSet;

use calamine::Dimensions;
use itertools::Itertools;

use super::parsed::{MAX_BYTES, Parsed};

/// The text with each merged cell's value repeated, and how many cells that filled.
///
/// A row or a column with no value of its own only makes its neighbour larger, and stays empty.
pub(super) fn fill(text: &str, merges: &[Dimensions]) -> Parsed<(String, usize)> {
    let columns = filled_columns(text);
    let mut waiting = merges.iter().sorted_by_key(|merge| merge.start).peekable();
    let mut open = Vec::<(&Dimensions, &str)>::new();
    let mut filled = String::new();
    let mut count = 0;
    for (line, row) in text.split('\n').zip(0..).filter(|_| !text.is_empty()) {
        let mut cells = line.split('\t').collect_vec();
        for merge in waiting.peeking_take_while(|merge| merge.start.0 <= row) {
            let value = cells.get(merge.start.1 as usize).filter(|value| !value.is_empty());
            if let Some(&value) = value
                && merge.start.1 <= merge.end.1
            {
                open.push((merge, value));
            }
        }
        if !line.is_empty() {
            open.retain(|(merge, _)| merge.end.0 >= row);
            count += spread(&open, &columns, &mut cells)?;
        }
        if filled.len() + cells.iter().map(|cell| cell.len() + 1).sum::<usize>() > MAX_BYTES {
            return Err("its merged cells come to more than 1 GB".into());
        }
        filled += &cells.join("\t");
        filled.push('\n');
    }
    Ok((filled, count))
}

/// Writes the values of the merges that cover a row into its cells, and counts those that change.
fn spread<'a>(
    merges: &[(&Dimensions, &'a str)],
    columns: &BTreeSet<usize>,
    cells: &mut Vec<&'a str>,
) -> Parsed<usize> {
    let mut covered = 0;
    let mut changed = 0;
    for (merge, value) in merges {
        for &column in columns.range(merge.start.1 as usize..=merge.end.1 as usize) {
            cells.resize(cells.len().max(column + 1), "");
            changed += usize::from(std::mem::replace(&mut cells[column], value) != *value);
            covered += 1;
        }
        // Without this, overlapping merges could take a pass over the row each.
        if covered > cells.len() {
            return Err("its merged cells overlap".into());
        }
    }
    Ok(changed)
}

fn filled_columns(text: &str) -> BTreeSet<usize> {
    let mut columns = BTreeSet::new();
    for line in text.split('\n') {
        columns.extend(line.split('\t').positions(|cell| !cell.is_empty()));
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_spreads_over_rows_and_columns_that_have_values_of_their_own() {
        let merges =
            [((0, 0), (3, 0)), ((0, 1), (0, 3))].map(|(start, end)| Dimensions { start, end });
        let (text, count) = fill("a\tb\n\t1\t\t2\n\n\t3\n\t4", &merges).unwrap();
        assert_eq!((text.as_str(), count), ("a\tb\t\tb\na\t1\t\t2\n\na\t3\n\t4\n", 3));
    }
}
