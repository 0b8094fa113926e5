//! Telling from a text what ends its cells and its rows.

use itertools::{Itertools, iproduct};

use super::blocks::{BlockSource, Blocks, Record};
use super::source::TextSource;
use super::split::Dialect;

/// How many rows are looked at to learn a table's conventions.
pub(crate) const SAMPLE: usize = 200;
/// The least likely first: a comma loses ties, as it also marks decimals.
const DELIMITERS: &[u8] = b",|;\t";

/// The dialect, and where the rows begin.
pub(super) fn detect(head: &str) -> (Dialect, usize) {
    // Excel's own way to name a delimiter.
    let (delimiters, start) = match head.strip_prefix("sep=").map(str::as_bytes) {
        Some(named @ &[delimiter, b'\r' | b'\n', ..]) if DELIMITERS.contains(&delimiter) => {
            (&named[..1], "sep=,".len())
        }
        _ => (DELIMITERS, 0),
    };
    let line_ends = possible_line_ends(head);
    let dialects = iproduct!(line_ends, delimiters)
        .map(|(&line_end, &delimiter)| Dialect { delimiter, line_end });
    let scored = dialects.filter_map(|dialect| Some((evenness(&head[start..], dialect)?, dialect)));
    // Of equals this takes the last, which is the likeliest.
    let evenest = scored.max_by_key(|&(even_rows, _)| even_rows);
    let plainest = Dialect { delimiter: delimiters[0], line_end: line_ends[line_ends.len() - 1] };
    (evenest.map_or(plainest, |(_, dialect)| dialect), start)
}

/// The least likely first. Where a text has both, one may only be breaking lines within cells.
fn possible_line_ends(head: &str) -> &'static [u8] {
    let has_lone_return = head.split('\r').skip(1).any(|after| !after.starts_with('\n'));
    match (has_lone_return, head.trim_end().contains('\n')) {
        (false, _) => b"\n",
        (true, false) => b"\r",
        (true, true) => b"\r\n",
    }
}

/// The first rows, as far as they can be split.
pub(super) fn sample(head: &str, dialect: Dialect) -> Vec<Record> {
    let source = TextSource::of_text(head);
    Blocks::new(BlockSource::Text(&source, dialect), 0)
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
