//! A list of facilities as a workbook, in which a date is a date and every name is text.

use std::path::Path;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::error::{Error, Result};
use crate::calendar::iso;
use crate::diagnostics::Message;
use crate::portfolio::Cell;

/// What a sheet holds below its headings.
const MAX_ROWS: usize = (1 << 20) - 1;
/// A row takes over a kilobyte in memory, so a longer sheet goes through a temporary file.
const MOST_ROWS_IN_MEMORY: usize = 50_000;
/// A cell holds 32,767 characters, which a row of very long fractions can pass.
const MOST_CHARACTERS: usize = 30_000;

type Written<T = ()> = std::result::Result<T, XlsxError>;

/// A sheet to work from, and one that explains it.
pub struct Sheets<'a, Rows> {
    pub name: &'static str,
    pub headings: Vec<&'a str>,
    pub count: usize,
    pub rows: Rows,
    /// Where the list came from, and what to beware of.
    pub about: Vec<String>,
}

struct Formats {
    text: Format,
    score: Format,
    date: Format,
}

impl<'a, Rows: Iterator<Item = Vec<Cell<'a>>>> Sheets<'a, Rows> {
    /// The contents of the xlsx file at `path`. `remedy` says what to do if they are too many for it.
    pub fn into_bytes(self, path: &Path, remedy: Message) -> Result<Vec<u8>> {
        let path = path.display();
        let count = self.count;
        if count > MAX_ROWS {
            let cause =
                format!("{path}: a sheet holds {MAX_ROWS} facilities, and there are {count}");
            return Err(Error::bad_request(cause, remedy));
        }
        self.write().map_err(|error| Error::BadRequest(format!("{path}: {error}").into()))
    }

    fn write(self) -> Written<Vec<u8>> {
        let mut workbook = Workbook::new();
        let sheet = if self.count > MOST_ROWS_IN_MEMORY {
            workbook.add_worksheet_with_constant_memory()?
        } else {
            workbook.add_worksheet()
        };
        sheet.set_name(self.name)?;
        write_headings(sheet, &self.headings, self.count)?;
        write_rows(sheet, self.rows)?;
        write_about(workbook.add_worksheet().set_name("About")?, &self.about)?;
        workbook.save_to_buffer()
    }
}

fn write_headings(sheet: &mut Worksheet, headings: &[&str], count: usize) -> Written {
    for (column, &heading) in (0..).zip(headings) {
        sheet.write_string_with_format(0, column, heading, &Format::new().set_bold())?;
        sheet.set_column_width(column, width_under(heading))?;
    }
    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(0, 0, count as u32, headings.len() as u16 - 1).map(drop)
}

/// In characters, with room for the button of the filter.
fn width_under(heading: &str) -> u8 {
    match heading {
        "rank" | "late" => 9,
        "name" => 40,
        "state" | "elapsed" | "score" | "due_in" | "period" | "effort" => 11,
        "due_date" | "date" | "deadline" | "priority" => 13,
        _ => 16,
    }
}

fn write_rows<'a>(sheet: &mut Worksheet, rows: impl Iterator<Item = Vec<Cell<'a>>>) -> Written {
    let formats = Formats {
        text: Format::new().set_num_format("@"),
        score: Format::new().set_num_format("0.0000"),
        date: Format::new().set_num_format("yyyy-mm-dd"),
    };
    for (row, cells) in (1..).zip(rows) {
        crate::diagnostics::interrupt::poll();
        for (column, cell) in (0..).zip(cells) {
            write_cell(sheet, row, column, cell, &formats)?;
        }
    }
    Ok(())
}

fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: Cell,
    formats: &Formats,
) -> Written {
    match cell {
        Cell::Blank => return Ok(()),
        Cell::Score(score) if !score.is_finite() => return Ok(()),
        Cell::Text(text) => sheet.write_string_with_format(row, column, text, &formats.text),
        Cell::Number(number) => sheet.write_number(row, column, number),
        Cell::Score(score) => sheet.write_number_with_format(row, column, score, &formats.score),
        Cell::Date(date @ (year, month, day)) => {
            match ExcelDateTime::from_ymd(year as u16, month as u8, day as u8) {
                Ok(date) => sheet.write_datetime_with_format(row, column, date, &formats.date),
                // A spreadsheet has no day before 1900.
                Err(_) => sheet.write_string(row, column, iso(date)),
            }
        }
    }
    .map(drop)
}

fn write_about(sheet: &mut Worksheet, about: &[String]) -> Written {
    let wrapped = Format::new().set_text_wrap();
    for (row, line) in (0..).zip(about.iter().flat_map(|text| text.lines())) {
        let letters: Vec<_> = line.chars().collect();
        for (column, piece) in (0..).zip(letters.chunks(MOST_CHARACTERS)) {
            sheet.write_string_with_format(row, column, String::from_iter(piece), &wrapped)?;
        }
    }
    sheet.set_column_width(0, 110).map(drop)
}
