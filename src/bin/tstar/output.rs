//! Tables, JSON and notes.

use std::io::{self, Write};

use anstyle::AnsiColor;
use tstar::formats::Loaded;
use tstar::report::wording::Grid;
use unicode_width::UnicodeWidthStr;

/// Standard output, which goes quiet if its reader leaves, so that the exit code still tells.
#[derive(Default)]
pub struct Stdout {
    closed: bool,
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.closed {
            match io::stdout().write_all(bytes) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.closed = true,
                written => written?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
        })
    }
}

/// Tells the user something that is not the answer.
pub fn note(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "note: {message}");
}

/// Prints those of the notes that are not warnings.
pub fn notes<T>(loaded: &Loaded<T>) {
    loaded.notes.iter().filter(|note| !loaded.warnings.contains(note)).for_each(note);
}

pub fn warnings<T>(loaded: &Loaded<T>) {
    loaded.warnings.iter().for_each(warning);
}

/// Prints a warning apart, and in colour on a terminal.
pub fn warning(message: impl std::fmt::Display) {
    let style = AnsiColor::Yellow.on_default().bold();
    let _ = writeln!(anstream::stderr(), "\n{style}warning:{style:#} {message}");
}

/// If standard error is closed too, the exit code is all that can be said.
pub fn error(message: impl std::fmt::Display) {
    let _ = writeln!(io::stderr(), "error: {message}");
}

pub fn json(out: &mut dyn Write, document: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, document)?;
    writeln!(out)
}

pub fn grid(out: &mut dyn Write, grid: &Grid) -> io::Result<()> {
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
