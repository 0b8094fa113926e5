//! Telling from a text what ends its cells and its rows.

use itertools::Itertools;

use super::blocks::{Blocks, Record};
use super::source::Source;
use super::split::Dialect;

/// How many rows are looked at to learn a table's conventions.
pub(crate) const SAMPLE: usize = 200;
/// The least likely first: a comma loses ties, as it also marks decimals.
const DELIMITERS: &[u8] = b",|;\t";

/// The dialect, and where the rows begin.
pub(super) fn detect(head: &str) -> (Dialect, usize) {
    let line_end =
        if head.trim_end().contains('\n') || !head.contains('\r') { b'\n' } else { b'\r' };
    let with = |delimiter: u8| Dialect { delimiter, line_end };
    // Excel's own way to name a delimiter.
    if let Some(&[named, b'\r' | b'\n', ..]) = head.strip_prefix("sep=").map(str::as_bytes)
        && DELIMITERS.contains(&named)
    {
        return (with(named), "sep=,".len());
    }
    let scored = DELIMITERS
        .iter()
        .filter_map(|&delimiter| Some((evenness(head, with(delimiter))?, delimiter)));
    (
        with(
            scored.max_by_key(|&(even_rows, _)| even_rows).map_or(b',', |(_, delimiter)| delimiter),
        ),
        0,
    )
}

/// The first rows, as far as they can be split.
pub(super) fn sample(head: &str, dialect: Dialect) -> Vec<Record> {
    Blocks::new(&Source::Held(head), 0, dialect)
        .records()
        .take(SAMPLE)
        .map_while(Result::ok)
        .collect()
}

/// How many rows have the commonest width, of those with more than one cell.
fn evenness(head: &str, dialect: Dialect) -> Option<usize> {
    let widths = sample(head, dialect).into_iter().map(|record| record.cells.len());
    widths.filter(|&width| width > 1).counts().into_values().max()
}
