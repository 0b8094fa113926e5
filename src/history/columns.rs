//! Finding a table's header, and what each of its columns holds.

use itertools::Itertools;

use super::options::HistoryOptions;
use super::states::class_of;
use crate::diagnostics::ErrorKind::{Ambiguous, Empty, Malformed, UnknownName};
use crate::diagnostics::{Message, NoteKind, Notes, Problem, did_you_mean, quoted, say, setting};
use crate::input::InputError;
use crate::table::{Record, SAMPLE, Table, folded};

const MAX_TITLE_ROWS: usize = 50;

/// Usual headings, folded, the most telling first.
const FACILITY: &[&str] = &["facility", "feinumber", "fei", "facilityid"];
const NAME: &[&str] = &["legalname", "name", "facilityname", "firmname"];
const CLASS: &[&str] = &["classification", "classificationcode"];
const DATE: &[&str] = &[FDA_DATE, "date", "inspectiondate"];
const FDA_DATE: &str = "inspectionenddate";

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
    pub folded: Vec<String>,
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
        let [date, elapsed, period] = header.time_columns(options, notes)?;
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
        self.width() > 2 && self.facility_column(named).is_some()
    }

    fn facility_column(&self, named: Option<&str>) -> Option<usize> {
        match named.map(folded) {
            Some(named) => self.folded.iter().position(|heading| *heading == named),
            None => self.folded.iter().position(|heading| FACILITY.contains(&heading.as_str())),
        }
    }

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

    /// The column that the user named, or else the first with a usual heading.
    fn column(&self, named: &Option<String>, usual: &[&str]) -> Result<Option<usize>, InputError> {
        let Some(named) = named else {
            return usual.iter().find_map(|heading| self.headed(heading).transpose()).transpose();
        };
        self.headed(&folded(named))?.map(Some).ok_or_else(|| {
            let cause = format!("there is no column {}", quoted(named));
            self.error(UnknownName.because(cause, did_you_mean(named, &self.record.cells)))
        })
    }

    /// The columns of dates, of periods elapsed and of periods' numbers. Once one is named, no
    /// other is looked for, and the numbers are the last resort.
    fn time_columns(
        &self,
        options: &HistoryOptions,
        notes: &mut Notes,
    ) -> Result<[Option<usize>; 3], InputError> {
        if let Some(period) = self.column(&options.period_column, &[])? {
            return Ok([None, None, Some(period)]);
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
            return Ok([None, None, Some(period)]);
        } else if date.is_some() && elapsed.is_some() {
            let rule = "a row's date is used only if its `elapsed` is blank; ";
            notes.tell(
                NoteKind::Columns,
                say!(rule, setting("date_column"), " uses the dates alone"),
            );
        }
        Ok([date, elapsed, None])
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
        let cells = |column: usize| {
            sample.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
        };
        let holds_states = |&column: &usize| {
            2 * cells(column).filter(|cell| is_state(cell)).count() > cells(column).count()
        };
        let holds_classes = |&column: &usize| {
            cells(column).next().is_some() && cells(column).all(|cell| class_of(cell).is_some())
        };
        let state = self.headed("state")?;
        let class = self.column(&None, CLASS)?;
        let sound_state = state.filter(holds_states);
        if let Some(column) =
            class.filter(holds_states).or(sound_state.filter(|_| !is_fda)).or(class)
        {
            return Ok(column);
        }
        let classes = (0..self.folded.len()).filter(holds_classes).collect_vec();
        let agree =
            |row: &Record| classes.iter().map(|&column| class_of(row.cell(column))).all_equal();
        if !sample.iter().all(agree) {
            let headings =
                classes.iter().map(|&column| quoted(self.record.cell(column))).join(" and ");
            let remedy = say!("name one with ", setting("state_column"));
            return Err(
                self.error(Ambiguous.because(format!("{headings} each hold classes"), remedy))
            );
        }
        let column = classes.first().copied().or(if is_fda { sound_state } else { state });
        column.ok_or_else(|| {
            self.missing("`state` or `Classification`", setting("state_column").into())
        })
    }

    fn missing(&self, headings: &str, setting: Message) -> InputError {
        let cause = format!("the header has no column {headings}");
        self.error(Malformed.because(cause, say!("name the column with ", setting)))
    }

    pub fn error(&self, problem: Box<Problem>) -> InputError {
        problem.on_row(self.record.offset)
    }
}
