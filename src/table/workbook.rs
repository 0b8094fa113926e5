//! A sheet of an xlsx workbook as comma-separated text, with a line for each row.

use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};

use super::names::find_name;
use super::split::Dialect;
use crate::input::Notes;
use crate::problem::ErrorKind::{Malformed, UnknownName};
use crate::problem::{Problem, did_you_mean, quoted, say, setting};

pub(super) const DIALECT: Dialect = Dialect { delimiter: b',', line_end: b'\n' };
/// How a file starts if it is an `.xls`, or a workbook with a password.
const OLD_EXCEL: &[u8] = b"\xd0\xcf\x11\xe0";
/// The most that a workbook may unpack to, and the most text that a sheet may give.
const MAX_UNPACKED: u64 = 1 << 30;
/// Excel's own limits.
const MAX_ROWS: u32 = 1 << 20;
const MAX_COLUMNS: u32 = 1 << 14;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Whether the bytes are those of an Excel file, new or old.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(OLD_EXCEL)
}

/// The sheet's text, and whether the workbook's dates count from 1904.
pub(super) fn to_text(
    file: &str,
    bytes: &[u8],
    sheet: Option<&str>,
    notes: &mut Notes,
) -> Result<(String, bool), Box<Problem>> {
    if bytes.starts_with(OLD_EXCEL) {
        return Err(unreadable("it is in the old .xls format, or has a password"));
    }
    check_unpacked_size(bytes).map_err(unreadable)?;
    let mut workbook = Workbook::new(Cursor::new(bytes)).map_err(unreadable)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|found| found.typ == SheetType::WorkSheet);
    let mut names: Vec<String> = sheets
        .filter(|found| sheet.is_some() || found.visible == SheetVisible::Visible)
        .map(|found| found.name.clone())
        .collect();
    if let Some(wanted) = sheet {
        let missing = || {
            UnknownName
                .because(format!("has no sheet {}", quoted(wanted)), did_you_mean(wanted, &names))
        };
        names = vec![names[find_name(&names, wanted).ok_or_else(missing)?].clone()];
    }
    for name in &names {
        let text = sheet_text(&mut workbook, name).map_err(unreadable)?;
        if !text.is_empty() {
            if names.len() > 1 {
                let read = format!("read the sheet {} of {file}; ", quoted(name));
                notes.tell(say!(read, setting("sheet"), " names another"));
            }
            return Ok((text, workbook.has_1904_epoch()));
        }
    }
    Ok((String::new(), false))
}

fn unreadable(cause: impl Display) -> Box<Problem> {
    Malformed
        .because(format!("cannot be read as a workbook: {cause}"), "save it again as .xlsx or .csv")
}

/// The sizes that an archive declares can be false, so its parts are really unpacked, and discarded.
fn check_unpacked_size(bytes: &[u8]) -> io::Result<()> {
    let too_large = || io::Error::other("it unpacks to more than 1 GB");
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut left = MAX_UNPACKED;
    for index in 0..archive.len() {
        let part = archive.by_index(index)?;
        left.checked_sub(part.size()).ok_or_else(too_large)?;
        left = left
            .checked_sub(io::copy(&mut part.take(left + 1), &mut io::sink())?)
            .ok_or_else(too_large)?;
    }
    Ok(())
}

fn sheet_text(workbook: &mut Workbook, sheet: &str) -> Result<String, Box<dyn std::error::Error>> {
    let mut cells = workbook.worksheet_cells_reader(sheet)?;
    let (mut text, mut last) = (String::new(), None);
    while let Some(cell) = cells.next_cell()? {
        let (row, column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if last >= Some((row, column))
            || row >= MAX_ROWS
            || column >= MAX_COLUMNS
            || text.len() as u64 > MAX_UNPACKED
        {
            return Err("its cells are out of order, or too many".into());
        }
        let (last_row, last_column) = last.replace((row, column)).unwrap_or_default();
        text.extend(std::iter::repeat_n('\n', (row - last_row) as usize));
        text.extend(std::iter::repeat_n(
            ',',
            (column - if row == last_row { last_column } else { 0 }) as usize,
        ));
        write_cell(&mut text, cell.get_value())?;
    }
    Ok(text)
}

fn write_cell(text: &mut String, value: &DataRef) -> std::fmt::Result {
    let mut words =
        |words: &str| write!(text, "\"{}\"", words.replace('"', "\"\"").replace(['\r', '\n'], " "));
    match value {
        DataRef::String(cell) | DataRef::DateTimeIso(cell) | DataRef::DurationIso(cell) => {
            words(cell)
        }
        DataRef::SharedString(cell) => words(cell),
        DataRef::DateTime(moment)
            if moment.is_datetime() && (1.0..3e6).contains(&moment.as_f64()) =>
        {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            write!(text, "{year:04}-{month:02}-{day:02}")
        }
        DataRef::DateTime(moment) => write!(text, "{} days", moment.as_f64()),
        // This is the shortest decimal that gives the float: what was typed, if anything was.
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::Error(error) => write!(text, "{error}"),
        DataRef::Empty => Ok(()),
    }
}
