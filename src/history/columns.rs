//! Finding a table's header, and what each of its columns holds.

use itertools::Itertools;

use super::options::HistoryOptions;
use super::states::class_of;
use crate::input::{InputError, Notes};
use crate::problem::ErrorKind::{Ambiguous, Empty, Malformed, UnknownName};
use crate::problem::{Message, Problem, did_you_mean, quoted, say, setting};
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
    pub area: Option<usize>,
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
            header.missing("`facility` or `FEI Number`", setting("facility_column"))
        })?;
        let state = match header.column(&options.state_column, &[])? {
            Some(named) => named,
            None => {
                header.state_column(table, is_state, header.folded[facility].starts_with("fei"))?
            }
        };
        // Naming one of the two means that the other is not to be used.
        let usual_dates = if options.elapsed_column.is_some() { &[] } else { DATE };
        let usual_elapsed: &[_] = if options.date_column.is_some() { &[] } else { &["elapsed"] };
        let date = header.column(&options.date_column, usual_dates)?;
        let elapsed = header.column(&options.elapsed_column, usual_elapsed)?;
        if date.is_none() && elapsed.is_none() {
            let either = say!(setting("date_column"), " or ", setting("elapsed_column"));
            return Err(header.missing("`date`, `Inspection End Date` or `elapsed`", either));
        } else if date.is_some() && elapsed.is_some() {
            let rule = "a row's date is used only if its `elapsed` is blank; ";
            notes.tell(say!(rule, setting("date_column"), " uses the dates alone"));
        }
        let name = header.column(&options.name_column, NAME)?;
        Ok(Self { facility, state, name, date, elapsed, area: header.headed("projectarea")? })
    }
}

impl Header {
    /// The first row that heads a column of facilities, or else the first of the widest.
    pub(super) fn find(table: &Table, facility: Option<&str>) -> Result<Self, InputError> {
        let named = facility.map(folded);
        let is_facility = |heading: &String| {
            named.as_ref().map_or(FACILITY.contains(&heading.as_str()), |named| named == heading)
        };
        let mut widest = None::<Self>;
        for record in table.records().take(MAX_TITLE_ROWS) {
            let record = record?;
            let header = Self {
                folded: record.cells.iter().map(|heading| folded(heading)).collect(),
                record,
            };
            if header.record.filled() > 2 && header.folded.iter().any(is_facility) {
                return Ok(header);
            }
            if widest.as_ref().is_none_or(|widest| header.record.filled() > widest.record.filled())
            {
                widest = Some(header);
            }
        }
        widest.ok_or_else(|| Empty.because("is empty", "check the file").into())
    }

    /// Whether a column is the FDA's own for dates, which puts the month first.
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
        let (state, class) = (self.headed("state")?, self.column(&None, CLASS)?);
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
        column.ok_or_else(|| self.missing("`state` or `Classification`", setting("state_column")))
    }

    fn missing(&self, headings: &str, setting: Message) -> InputError {
        let cause = format!("the header has no column {headings}");
        self.error(Malformed.because(cause, say!("name the column with ", setting)))
    }

    pub fn error(&self, problem: Box<Problem>) -> InputError {
        problem.on_row(self.record.offset)
    }
}
