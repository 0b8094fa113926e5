//! Tables and JSON.

use std::io::{self, Write};

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use crate::diagnostics::Loaded;
use crate::report::wording::TextTable;

pub fn json(out: &mut dyn Write, document: &impl Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, document)?;
    writeln!(out)
}

/// The JSON of an answer that has no list of notes. It gains `warnings` if there are any.
pub fn json_with_warnings(out: &mut dyn Write, answer: &Loaded<impl Serialize>) -> io::Result<()> {
    #[derive(Serialize)]
    struct Warned<'a, T> {
        #[serde(flatten)]
        content: &'a T,
        warnings: &'a [String],
    }
    match answer.warnings.as_slice() {
        [] => json(out, &answer.content),
        warnings => json(out, &Warned { content: &answer.content, warnings }),
    }
}

pub fn grid(out: &mut dyn Write, grid: &TextTable) -> io::Result<()> {
    table(out, grid.alignment, grid.header, &grid.rows)
}

/// Prints rows in columns. `alignment` has an `l` or an `r` for each.
pub fn table<Row: AsRef<[String]>>(
    out: &mut dyn Write,
    alignment: &str,
    header: &[&str],
    rows: &[Row],
) -> io::Result<()> {
    let header: Vec<String> = header.iter().map(|&title| title.to_owned()).collect();
    let all = || {
        [header.as_slice()]
            .into_iter()
            .chain(rows.iter().map(AsRef::as_ref))
            .filter(|row| !row.is_empty())
    };
    let width = |cell: &String| cell.width();
    let widths: Vec<usize> = (0..alignment.len())
        .map(|at| all().map(|row| width(&row[at])).fold(0, usize::max))
        .collect();
    for row in all() {
        let mut line = String::new();
        for (cell, column, side) in itertools::izip!(row, &widths, alignment.chars()) {
            let padding = " ".repeat(column - width(cell));
            line.extend(if side == 'r' { ["  ", &padding, cell] } else { ["  ", cell, &padding] });
        }
        writeln!(out, "{}", line.trim_end())?;
    }
    Ok(())
}
