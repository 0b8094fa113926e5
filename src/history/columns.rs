//! Finding a table's header, and what each of its columns holds.

use itertools::Itertools;

use super::options::HistoryOptions;
use super::states::class_of;
use crate::diagnostics::ErrorKind::{Ambiguous, Empty, Malformed, UnknownName};
use crate::diagnostics::{Message, NoteKind, Notes, Problem, did_you_mean, quoted, say, setting};
use crate::input::InputError;
use crate::table::{Record, SAMPLE, Table, folded, without_zero_decimals};

/// How far down a table its header is looked for.
const MAX_TITLE_ROWS: usize = 50;

/// Usual headings, folded, the most telling first.
const FACILITY: &[&str] = &["facility", "feinumber", "fei", "facilityid"];
const NAME: &[&str] = &["legalname", "name", "facilityname", "firmname"];
const CLASS: &[&str] = &["classification", "classificationcode"];
const DATE: &[&str] = &[FDA_DATE, "date", "inspectiondate"];
const FDA_DATE: &str = "inspectionenddate";

/// Which column has each role.
pub(crate) struct Columns {
    pub facility: usize,
    pub state: usize,
    pub name: Option<usize>,
    pub date: Option<usize>,
    pub elapsed: Option<usize>,
    pub period: Option<usize>,
    pub area: Option<usize>,
    /// Whether facilities have the FDA's numbers, in which `0012`, `12` and `12.0` are one.
    pub is_fei: bool,
}

pub(crate) struct Header {
    pub record: Record,
    /// Its headings, without their case, spacing or punctuation.
    pub folded: Vec<String>,
}

/// The columns that can say when a visit was.
#[derive(Default)]
struct TimeColumns {
    date: Option<usize>,
    elapsed: Option<usize>,
    period: Option<usize>,
}

impl Columns {
    pub(super) fn find(
        table: &Table,
        header: &Header,
        options: &HistoryOptions,
        is_state: &dyn Fn(&str) -> bool,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let facility = header.column(&options.facility_column, FACILITY)?.ok_or_else(|| {
            header.missing("`facility` or `FEI Number`", setting("facility_column").into())
        })?;
        let is_fei = header.folded[facility].starts_with("fei");
        let state = match header.column(&options.state_column, &[])? {
            Some(named) => named,
            None => header.state_column(table, is_state, is_fei)?,
        };
        let TimeColumns { date, elapsed, period } = header.time_columns(options, notes)?;
        let name = header.column(&options.name_column, NAME)?;
        Ok(Self {
            facility,
            state,
            name,
            date,
            elapsed,
            period,
            area: header.headed("projectarea")?,
            is_fei,
        })
    }

    /// The identifier that a cell of the column of facilities stands for.
    #[inline(always)]
    pub(super) fn identifier<'a>(&self, cell: &'a str) -> &'a str {
        if self.is_fei { without_zero_decimals(cell) } else { cell }
    }

    /// Every column that has a role.
    pub fn all(&self) -> impl Iterator<Item = usize> + use<> {
        [
            Some(self.facility),
            Some(self.state),
            self.name,
            self.date,
            self.elapsed,
            self.period,
            self.area,
        ]
        .into_iter()
        .flatten()
    }
}

impl Header {
    /// Whether the table has a row that heads a column of facilities.
    pub fn is_in(table: &Table, facility: Option<&str>) -> bool {
        Self::find(table, facility).is_ok_and(|header| header.has_facilities(facility))
    }

    /// The first row that does, or else the first of the widest.
    pub fn find(table: &Table, facility: Option<&str>) -> Result<Self, InputError> {
        let mut rows = table.records().take(MAX_TITLE_ROWS).map_ok(Self::of);
        let mut widest = None::<Self>;
        while let Some(mut header) = rows.next().transpose()? {
            if header.has_facilities(facility) {
                // Where headings are merged over two rows, the lower one has them all.
                while let Some(Ok(lower)) = rows.next()
                    && lower.repeats(&header, facility)
                {
                    header = lower;
                }
                return Ok(header);
            }
            if widest.as_ref().is_none_or(|widest| header.width() > widest.width()) {
                widest = Some(header);
            }
        }
        widest.ok_or_else(|| Empty.because("is empty", "check the file").into())
    }

    fn of(record: Record) -> Self {
        Self { folded: record.cells.iter().map(|heading| folded(heading)).collect(), record }
    }

    /// How many headings it has. A title that is merged across the table is one.
    fn width(&self) -> usize {
        self.record.cells.iter().filter(|cell| !cell.is_empty()).dedup().count()
    }

    pub fn has_facilities(&self, named: Option<&str>) -> bool {
        // A table of inspections has a facility, a time and a state at the least.
        self.width() > 2 && self.facility_column(named).is_some()
    }

    fn facility_column(&self, named: Option<&str>) -> Option<usize> {
        match named.map(folded) {
            Some(named) => self.folded.iter().position(|heading| *heading == named),
            None => self.folded.iter().position(|heading| FACILITY.contains(&heading.as_str())),
        }
    }

    /// Whether it heads the facilities just as the row above does.
    fn repeats(&self, upper: &Self, named: Option<&str>) -> bool {
        let column = upper.facility_column(named);
        self.has_facilities(named)
            && column.is_some_and(|at| self.record.cell(at) == upper.record.cell(at))
    }

    /// Whether a column is the FDA's own for dates.
    pub(super) fn is_fda_date(&self, column: usize) -> bool {
        self.folded[column] == FDA_DATE
    }

    /// The column with a heading, which is given folded.
    pub fn headed(&self, heading: &str) -> Result<Option<usize>, InputError> {
        self.folded.iter().positions(|known| known == heading).at_most_one().map_err(|_| {
            let cause = format!("two columns are headed {}", quoted(heading));
            self.error(Ambiguous.because(cause, "remove or rename one"))
        })
    }

    /// The column with the first of these headings that any has. They are given folded.
    pub fn first_headed(&self, headings: &[&str]) -> Result<Option<usize>, InputError> {
        headings.iter().find_map(|heading| self.headed(heading).transpose()).transpose()
    }

    /// The column that the user named.
    pub(super) fn named(&self, name: &str) -> Result<usize, InputError> {
        self.headed(&folded(name))?.ok_or_else(|| {
            let cause = format!("there is no column {}", quoted(name));
            self.error(UnknownName.because(cause, did_you_mean(name, &self.record.cells)))
        })
    }

    /// The column that the user named, or else the first with a usual heading.
    fn column(&self, name: &Option<String>, usual: &[&str]) -> Result<Option<usize>, InputError> {
        match name {
            Some(name) => self.named(name).map(Some),
            None => self.first_headed(usual),
        }
    }

    /// The columns of dates, of periods elapsed and of periods' numbers. Once one is named, no
    /// other is looked for, and the numbers are the last resort.
    fn time_columns(
        &self,
        options: &HistoryOptions,
        notes: &mut Notes,
    ) -> Result<TimeColumns, InputError> {
        if let Some(period) = self.column(&options.period_column, &[])? {
            return Ok(TimeColumns { period: Some(period), ..TimeColumns::default() });
        }
        let usual_dates = if options.elapsed_column.is_some() { &[] } else { DATE };
        let usual_elapsed: &[_] = if options.date_column.is_some() { &[] } else { &["elapsed"] };
        let date = self.column(&options.date_column, usual_dates)?;
        let elapsed = self.column(&options.elapsed_column, usual_elapsed)?;
        if date.is_none() && elapsed.is_none() {
            let period = self.headed("period")?.ok_or_else(|| {
                let either = say!(setting("date_column"), " or ", setting("elapsed_column"));
                self.missing("`date`, `Inspection End Date` or `elapsed`", either)
            })?;
            return Ok(TimeColumns { period: Some(period), ..TimeColumns::default() });
        }
        if date.is_some() && elapsed.is_some() {
            let rule = "a row's date is used only if its `elapsed` is blank; ";
            notes.tell(
                NoteKind::Columns,
                say!(rule, setting("date_column"), " uses the dates alone"),
            );
        }
        Ok(TimeColumns { date, elapsed, period: None })
    }

    /// In the FDA's files `State` is geography. Elsewhere it is the state, if it holds states.
    fn state_column(
        &self,
        table: &Table,
        is_state: &dyn Fn(&str) -> bool,
        is_fda: bool,
    ) -> Result<usize, InputError> {
        let sample =
            table.records_from(self.record.end).take(SAMPLE).map_while(Result::ok).collect_vec();
        let holds_states = |&column: &usize| is_mostly(&sample, column, is_state);
        let state = self.headed("state")?;
        let class = self.first_headed(CLASS)?;
        let sound_state = state.filter(holds_states);
        let by_heading = class.filter(holds_states).or(sound_state.filter(|_| !is_fda)).or(class);
        if let Some(column) = by_heading {
            return Ok(column);
        }
        let last_resort = if is_fda { sound_state } else { state };
        let column = self.column_of_classes(&sample)?.or(last_resort);
        column.ok_or_else(|| {
            self.missing("`state` or `Classification`", setting("state_column").into())
        })
    }

    /// The first column that holds nothing but the FDA's classes. Any others must agree with it.
    fn column_of_classes(&self, sample: &[Record]) -> Result<Option<usize>, InputError> {
        let columns =
            (0..self.folded.len()).filter(|&column| holds_classes(sample, column)).collect_vec();
        let agrees =
            |row: &Record| columns.iter().map(|&column| class_of(row.cell(column))).all_equal();
        if sample.iter().all(agrees) {
            return Ok(columns.first().copied());
        }
        let headings = columns.iter().map(|&column| quoted(self.record.cell(column))).join(" and ");
        let remedy = say!("name one with ", setting("state_column"));
        Err(self.error(Ambiguous.because(format!("{headings} each hold classes"), remedy)))
    }

    fn missing(&self, headings: &str, setting: Message) -> InputError {
        let cause = format!("the header has no column {headings}");
        self.error(Malformed.because(cause, say!("name the column with ", setting)))
    }

    pub fn error(&self, problem: Box<Problem>) -> InputError {
        problem.on_row(self.record.offset)
    }
}

/// Whether more than half of a column's cells that are not blank pass the test.
fn is_mostly(sample: &[Record], column: usize, test: &dyn Fn(&str) -> bool) -> bool {
    let passing = filled_cells(sample, column).filter(|cell| test(cell)).count();
    2 * passing > filled_cells(sample, column).count()
}

fn holds_classes(sample: &[Record], column: usize) -> bool {
    let mut cells = filled_cells(sample, column).peekable();
    cells.peek().is_some() && cells.all(|cell| class_of(cell).is_some())
}

fn filled_cells(sample: &[Record], column: usize) -> impl Iterator<Item = &str> {
    sample.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
}
