//! Reading each row of a table of inspections.

use std::collections::BTreeSet;

use jiff::civil::Date;

use super::columns::Columns;
use super::states::States;
use super::{PortfolioOptions, Tally, calendar};
use crate::formats::table::{Cells, DateFault, DateReader, Record, Records, Table};
use crate::formats::{DateOrder, InputError};
use crate::model::{MAX_PERIOD, quoted};
use crate::portfolio::{Number, Overrides, Part, Sighting, Values};
use crate::{Model, ModelError};

const DEFAULT_AREA: &str = "Drug Quality Assurance";

pub(super) struct RowReader<'a> {
    pub table: &'a Table<'a>,
    options: &'a PortfolioOptions,
    pub columns: Columns,
    pub states: States,
    pub overrides: Overrides,
    /// The project areas to keep, or none to keep all.
    pub areas: Vec<&'a str>,
    dates: DateReader,
    pub as_of: Date,
    /// How many cells a row needs to reach every column that is read.
    least_cells: usize,
}

/// The rows of a stretch of text.
#[derive(Default)]
pub(super) struct Chunk {
    pub parts: Vec<Part>,
    pub tally: Tally,
    pub first_bad: Option<Box<Bad>>,
    /// A few of the project areas that were left out.
    pub areas: BTreeSet<String>,
    /// Where its last row ends.
    pub end: usize,
}

/// A bad row. Its line is only worked out if it is reported.
pub(super) struct Bad {
    offset: usize,
    pub cause: String,
    remedy: String,
    /// Whether it casts doubt on other rows, so that skipping it would not do.
    fatal: bool,
}

impl<'a> RowReader<'a> {
    pub fn new(
        table: &'a Table,
        model: &Model,
        options: &'a PortfolioOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let as_of = options.as_of.map_or_else(
            || Ok(jiff::ZonedDateTime::now().date()),
            |(year, month, day)| Date::new(year, month, day),
        );
        let as_of = as_of.map_err(|error| {
            InputError::new(
                table.file,
                format!("the as-of day is not a date: {error}"),
                "correct it",
            )
        })?;
        let states = States::new(model);
        let columns = Columns::find(table, model, &states, options, notes)?;
        let parameters = columns.overrides.iter().map(|&(_, parameter)| parameter).collect();
        let overrides = Overrides::new(model, parameters, options.normalize)
            .map_err(|error| Bad::from_model(columns.header, &error).error(table))?;

        let shown_order = |column: usize| {
            let mut rows = table.records_from(columns.body).map_while(Result::ok);
            rows.find_map(|row| table.dates(None).order_shown_by(row.cell(column)))
        };
        let known_order =
            options.date_order.or(columns.has_fda_dates().then_some(DateOrder::MonthFirst));
        let dates = table.dates(known_order.or_else(|| shown_order(columns.date?)));

        let mut areas: Vec<&str> = options.project_areas.iter().map(|area| area.trim()).collect();
        if areas.is_empty() && columns.area.is_some() {
            notes.push(format!(
                "keeping the project area `{DEFAULT_AREA}`; --project-area names others, or all"
            ));
            areas.push(DEFAULT_AREA);
        } else if areas.iter().any(|area| area.eq_ignore_ascii_case("all")) {
            areas.clear();
        } else if !areas.is_empty() && columns.area.is_none() {
            return Err(table.error(
                columns.header,
                "the header has no column `Project Area`",
                "leave out --project-area",
            ));
        }
        let used = [
            columns.date,
            columns.elapsed,
            columns.area,
            columns.horizon,
            Some(columns.facility),
            Some(columns.state),
        ];
        let last_used = used
            .into_iter()
            .flatten()
            .chain(columns.overrides.iter().map(|&(column, _)| column))
            .max();
        let least_cells = last_used.filter(|_| !table.is_workbook()).map_or(0, |last| last + 1);
        Ok(Self { table, options, columns, states, overrides, areas, dates, as_of, least_cells })
    }

    /// Reads the rows of `text` that start from `start` and before `end`.
    pub fn read(&self, text: &str, start: usize, end: usize) -> Result<Chunk, Box<Bad>> {
        if let Some(chunk) = text.get(start..end).and_then(|text| self.read_regular(text, start)) {
            return Ok(chunk);
        }
        let mut records = Records::new(text, start, self.table.delimiter).until(end);
        let (mut chunk, mut record, mut values) =
            (Chunk::default(), Record::default(), Values::new(&self.overrides));
        let lines = memchr::memchr_iter(b'\n', text.as_bytes().get(start..end).unwrap_or_default())
            .count()
            + 1;
        let unclosed = |offset| {
            let error = self.table.unclosed_quote(0);
            Bad::new(offset, error.cause(), error.remedy()).fatal()
        };
        while records.read(&mut record).map_err(unclosed)? {
            chunk.tally.read += 1;
            if let Err(bad) = self.read_row(&record, &mut values, &mut chunk, lines) {
                self.refuse(bad, &mut chunk.tally, &mut chunk.first_bad)?;
            }
        }
        Ok(Chunk { end: records.position, ..chunk })
    }

    /// Counts a bad row if it may be skipped, and else returns it.
    pub fn refuse(
        &self,
        mut bad: Box<Bad>,
        tally: &mut Tally,
        first: &mut Option<Box<Bad>>,
    ) -> Result<(), Box<Bad>> {
        if bad.fatal || !self.options.skip_bad_rows {
            bad.remedy +=
                if bad.fatal { "" } else { " (--skip-bad-rows skips and counts such rows)" };
            return Err(bad);
        }
        tally.bad += 1;
        first.get_or_insert(bad);
        Ok(())
    }

    #[inline]
    fn read_row(
        &self,
        row: &Record,
        values: &mut Values,
        chunk: &mut Chunk,
        lines: usize,
    ) -> Result<(), Box<Bad>> {
        let columns = &self.columns;
        let width = columns.headings.len();
        if row.cells.len() < self.least_cells
            || row.cells.iter().skip(width).any(|cell| !cell.is_empty())
        {
            let cause =
                format!("the row has {} cells, and the header has {width}", row.cells.len());
            return Err(Bad::new(
                row.offset,
                cause,
                "complete or remove the row, and put quotes around a cell that holds the delimiter",
            ));
        }
        let Some(sighting) = self.sighting(row, chunk)? else { return Ok(()) };
        values.begin();
        for (at, &(column, _)) in columns.overrides.iter().enumerate() {
            match self.table.numbers.short(row.cell(column)) {
                Some((float, places)) => values.set_decimal(&self.overrides, at, float, places),
                None if row.cell(column).is_empty() => values.set_default(&self.overrides, at),
                None => values.set(&self.overrides, at, self.number(row, column)?),
            }
        }
        let part = Part::with_room(&mut chunk.parts, &self.overrides, lines);
        part.push(&self.overrides, &sighting, values)
            .map_err(|error| Bad::from_model(row.offset, &error))
    }

    /// All of a row but its numbers, unless it is left out, which `chunk` then counts.
    #[inline(always)]
    pub fn sighting<'r>(
        &self,
        row: &'r impl Cells,
        chunk: &mut Chunk,
    ) -> Result<Option<Sighting<'r>>, Box<Bad>> {
        let columns = &self.columns;
        if let Some(area) =
            columns.area.map(|column| row.cell(column)).filter(|area| !self.keeps(area))
        {
            chunk.tally.other_areas += 1;
            if chunk.areas.len() < 5 {
                chunk.areas.insert(area.to_owned());
            }
            return Ok(None);
        }
        let (elapsed, day) = match (filled(row, columns.elapsed), columns.date) {
            (None, Some(column)) => {
                let day = self.date(row, column)?;
                if day > self.as_of {
                    chunk.tally.too_late += 1;
                    return Ok(None);
                }
                (self.options.period.between(day, self.as_of), Some(calendar::parts(day)))
            }
            _ => (self.count(row, columns.elapsed.unwrap_or_default(), 0)?, None),
        };
        let state = self
            .states
            .read(row.cell(columns.state))
            .map_err(|(cause, remedy)| Bad::new(row.offset(), cause, remedy))?;
        let horizon = match filled(row, columns.horizon) {
            Some(column) => Some(self.count(row, column, 1)?),
            None => self.overrides.model.horizon(),
        };
        let name = columns.name.map_or("", |column| row.cell(column));
        Ok(Some(Sighting {
            facility: row.cell(columns.facility),
            name,
            state,
            elapsed,
            day,
            horizon,
            offset: row.offset(),
        }))
    }

    fn keeps(&self, area: &str) -> bool {
        let same = |kept: &&str| {
            kept.eq_ignore_ascii_case(area) || itertools::equal(words(kept), words(area))
        };
        self.areas.is_empty() || self.areas.iter().any(same)
    }

    #[cold]
    fn number(&self, row: &impl Cells, column: usize) -> Result<Number, Box<Bad>> {
        self.table
            .numbers
            .number(row.cell(column))
            .map_err(|(fault, remedy)| self.bad_cell(row, column, &fault, remedy))
    }

    /// A whole number of periods.
    #[inline(always)]
    fn count(&self, row: &impl Cells, column: usize, least: usize) -> Result<usize, Box<Bad>> {
        match self.table.numbers.short_digits(row.cell(column).as_bytes()) {
            Some((count, 0)) if (least as u64..=MAX_PERIOD as u64).contains(&count) => {
                Ok(count as usize)
            }
            _ => self.unusual_count(row, column, least),
        }
    }

    fn unusual_count(
        &self,
        row: &impl Cells,
        column: usize,
        least: usize,
    ) -> Result<usize, Box<Bad>> {
        let short = self.table.numbers.short(row.cell(column));
        match short.map_or_else(
            || self.number(row, column),
            |(count, places)| Ok(Number::Decimal(count, places)),
        )? {
            Number::Decimal(count, _)
                if count == f64::from(count as u32)
                    && (least..=MAX_PERIOD).contains(&(count as usize)) =>
            {
                Ok(count as usize)
            }
            _ => Err(self.bad_cell(
                row,
                column,
                &format!("is not a whole number from {least} to {MAX_PERIOD}"),
                "count whole periods",
            )),
        }
    }

    fn date(&self, row: &impl Cells, column: usize) -> Result<Date, Box<Bad>> {
        const ORDER: &str =
            "pass --date-order mdy or --date-order dmy, or write dates as 2026-03-19";
        self.dates.read(row.cell(column)).map_err(|fault| match (fault, self.dates.order) {
            (DateFault::NoDate, _) => {
                self.bad_cell(row, column, "is not a date", "write it as 2026-03-19")
            }
            (_, None) => self
                .bad_cell(row, column, "is ambiguous: the month or the day could be first", ORDER)
                .fatal(),
            (_, Some(DateOrder::MonthFirst)) => self
                .bad_cell(
                    row,
                    column,
                    "has the day first, but the column is read month first",
                    ORDER,
                )
                .fatal(),
            (_, Some(DateOrder::DayFirst)) => self
                .bad_cell(
                    row,
                    column,
                    "has the month first, but the column is read day first",
                    ORDER,
                )
                .fatal(),
        })
    }

    #[cold]
    fn bad_cell(&self, row: &impl Cells, column: usize, fault: &str, remedy: &str) -> Box<Bad> {
        let cell = if row.cell(column).is_empty() {
            "a blank".to_owned()
        } else {
            quoted(row.cell(column))
        };
        Bad::new(
            row.offset(),
            format!("in the column {}, {cell} {fault}", quoted(&self.columns.headings[column])),
            remedy,
        )
    }
}

/// The column, if there is one and the row is not blank there.
#[inline(always)]
fn filled(row: &impl Cells, column: Option<usize>) -> Option<usize> {
    if row.cell(column?).is_empty() { None } else { column }
}

fn words(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|letter| !letter.is_whitespace()).map(|letter| letter.to_ascii_lowercase())
}

impl Chunk {
    pub fn append(&mut self, mut next: Self) {
        self.parts.append(&mut next.parts);
        self.tally.read += next.tally.read;
        self.tally.other_areas += next.tally.other_areas;
        self.tally.too_late += next.tally.too_late;
        self.tally.bad += next.tally.bad;
        self.first_bad = self.first_bad.take().or(next.first_bad);
        self.areas.extend(next.areas.into_iter().take(5usize.saturating_sub(self.areas.len())));
        self.end = next.end;
    }
}

impl Bad {
    fn new(offset: usize, cause: impl Into<String>, remedy: impl Into<String>) -> Box<Self> {
        Box::new(Self { offset, cause: cause.into(), remedy: remedy.into(), fatal: false })
    }

    pub fn from_model(offset: usize, error: &ModelError) -> Box<Self> {
        Self::new(offset, error.cause(), error.remedy())
    }

    fn fatal(mut self: Box<Self>) -> Box<Self> {
        self.fatal = true;
        self
    }

    pub fn error(&self, table: &Table) -> InputError {
        table.error(self.offset, &self.cause, &self.remedy)
    }
}
