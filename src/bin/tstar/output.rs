//! Tables, JSON, notes and files.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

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

/// Refuses to write over the file that was read.
pub fn protect(output: &Path, input: &str) -> crate::Result<()> {
    match (output.canonicalize(), Path::new(input).canonicalize()) {
        (Ok(written), Ok(read)) if written == read => Err(format!(
            "{input}: the output would replace this input\nhelp: write to another file"
        )
        .into()),
        _ => Ok(()),
    }
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, contents: &[u8]) -> crate::Result<()> {
    let help = "check that its folder exists, and that you may write there";
    replace(path, contents).map_err(|error| {
        format!("{}: cannot be written: {}\nhelp: {help}", path.display(), error.kind()).into()
    })
}

/// Renames a finished copy over the file, so that a failure leaves the old one.
fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    // A link is followed, and a device or a pipe cannot be replaced.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        return std::fs::write(path, contents);
    }
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |draft| File::create_new(draft))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
