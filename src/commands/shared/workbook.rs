//! A schedule as a workbook, in which a date is a date and every name is text.

use std::path::Path;

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::error::{Error, Result};
use crate::calendar::iso;
use crate::diagnostics::{say, setting};
use crate::formats::{Loaded, to_toml};
use crate::portfolio::{Due, Facility, Schedule};
use crate::report::schedule_page::caveats;
use crate::report::scheduled;

/// What a sheet holds below its headings.
const MAX_ROWS: usize = (1 << 20) - 1;
/// A row takes over a kilobyte in memory, so a longer sheet goes through a temporary file.
const MOST_ROWS_IN_MEMORY: usize = 50_000;
/// The headings of the CSV, and the widths of their columns.
const COLUMNS: [(&str, u8); 8] = [
    ("rank", 9),
    ("facility", 16),
    ("name", 40),
    ("state", 10),
    ("elapsed", 11),
    ("score", 11),
    ("due_in", 11),
    ("due_date", 13),
];

type Written = std::result::Result<(), XlsxError>;

struct Formats {
    text: Format,
    score: Format,
    date: Format,
}

/// The contents of the xlsx file at `path`. `table` says what was ranked.
pub fn of(ranked: &Loaded<Schedule>, table: &str, path: &Path) -> Result<Vec<u8>> {
    let path = path.display();
    let listed = ranked.content.iter().len();
    if listed > MAX_ROWS {
        let cause = format!("{path}: a sheet holds {MAX_ROWS} facilities, and there are {listed}");
        let remedy = say!("write a .csv, or keep fewer with ", setting("budget"));
        return Err(Error::bad_request(cause, remedy));
    }
    write_sheets(ranked, table)
        .map_err(|error| Error::BadRequest(format!("{path}: {error}").into()))
}

fn write_sheets(ranked: &Loaded<Schedule>, table: &str) -> std::result::Result<Vec<u8>, XlsxError> {
    let mut workbook = Workbook::new();
    let sheet = if ranked.content.iter().len() > MOST_ROWS_IN_MEMORY {
        workbook.add_worksheet_with_constant_memory()?
    } else {
        workbook.add_worksheet()
    };
    write_schedule(sheet.set_name("Schedule")?, &ranked.content)?;
    write_about(workbook.add_worksheet().set_name("About")?, ranked, table)?;
    workbook.save_to_buffer()
}

fn write_schedule(sheet: &mut Worksheet, schedule: &Schedule) -> Written {
    let columns = COLUMNS.iter().filter(|(heading, _)| schedule.has_names() || *heading != "name");
    for (column, &(heading, width)) in (0..).zip(columns.clone()) {
        sheet.write_string_with_format(0, column, heading, &Format::new().set_bold())?;
        sheet.set_column_width(column, width)?;
    }
    let formats = Formats {
        text: Format::new().set_num_format("@"),
        score: Format::new().set_num_format("0.0000"),
        date: Format::new().set_num_format("yyyy-mm-dd"),
    };
    for (row, site) in (1..).zip(schedule.iter()) {
        crate::diagnostics::interrupt::poll();
        write_facility(sheet, row, &site, schedule, &formats)?;
    }
    sheet.set_freeze_panes(1, 0)?;
    sheet.autofilter(0, 0, schedule.iter().len() as u32, columns.count() as u16 - 1).map(drop)
}

fn write_facility(
    sheet: &mut Worksheet,
    row: u32,
    site: &Facility,
    schedule: &Schedule,
    formats: &Formats,
) -> Written {
    sheet.write_number(row, 0, row)?;
    let texts = [Some(site.facility), schedule.has_names().then_some(site.name), Some(site.state)];
    let mut column = 1;
    for text in texts.into_iter().flatten() {
        sheet.write_string_with_format(row, column, text, &formats.text)?;
        column += 1;
    }
    sheet.write_number(row, column, site.elapsed as f64)?;
    if site.score.is_finite() {
        sheet.write_number_with_format(row, column + 1, site.score, &formats.score)?;
    }
    match site.due_in {
        Due::In(waits) => sheet.write_number(row, column + 2, waits as f64),
        word => sheet.write_string(row, column + 2, word.to_string()),
    }?;
    let Some(due @ (year, month, day)) = schedule.due_date(site) else { return Ok(()) };
    match ExcelDateTime::from_ymd(year as u16, month as u8, day as u8) {
        Ok(date) => sheet.write_datetime_with_format(row, column + 3, date, &formats.date),
        // A spreadsheet has no day before 1900.
        Err(_) => sheet.write_string(row, column + 3, iso(due)),
    }
    .map(drop)
}

/// Where the schedule came from, and what to beware of.
fn write_about(sheet: &mut Worksheet, ranked: &Loaded<Schedule>, table: &str) -> Written {
    let schedule = &ranked.content;
    let mut lines = vec![scheduled::headline(schedule)];
    lines.extend(caveats(ranked));
    lines.extend([
        scheduled::which_are_listed(schedule, schedule.iter().len()),
        format!("A period is {}. {}", schedule.period_length().in_words(), scheduled::SCORE_NOTE),
        format!("From {table}, tstar {} {}.", env!("CARGO_PKG_VERSION"), schedule.rows()),
        "\nThe model:".to_owned(),
        to_toml(schedule.model()),
    ]);
    let wrapped = Format::new().set_text_wrap();
    for (row, line) in (0..).zip(lines.iter().flat_map(|text| text.lines())) {
        // A cell holds 32,767 characters, which a row of very long fractions can pass.
        for (column, piece) in (0..).zip(line.chars().collect::<Vec<_>>().chunks(30_000)) {
            sheet.write_string_with_format(row, column, String::from_iter(piece), &wrapped)?;
        }
    }
    sheet.set_column_width(0, 110).map(drop)
}
