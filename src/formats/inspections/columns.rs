//! Finding a table's header, and what each of its columns holds.

use itertools::Itertools;

use super::PortfolioOptions;
use super::states::{States, class_of};
use crate::Model;
use crate::formats::InputError;
use crate::formats::table::{Record, SAMPLE, Table, folded};
use crate::model::{Parameter, did_you_mean, quoted};

const MAX_TITLE_ROWS: usize = 50;

/// Usual headings, folded, the most telling first.
const FACILITY: &[&str] = &["facility", "feinumber", "fei", "facilityid"];
const NAME: &[&str] = &["legalname", "name", "facilityname", "firmname"];
const CLASS: &[&str] = &["classification", "classificationcode"];
const DATE: &[&str] = &[FDA_DATE, "date", "inspectiondate"];
const FDA_DATE: &str = "inspectionenddate";

pub(super) struct Columns {
    pub header: usize,
    /// Where the rows below the header begin.
    pub body: usize,
    pub headings: Vec<String>,
    pub facility: usize,
    pub state: usize,
    pub name: Option<usize>,
    pub date: Option<usize>,
    pub elapsed: Option<usize>,
    pub area: Option<usize>,
    pub horizon: Option<usize>,
    pub overrides: Vec<(usize, Parameter)>,
}

struct Header<'a> {
    table: &'a Table<'a>,
    record: Record<'a>,
    folded: Vec<String>,
}

impl Columns {
    pub fn find(
        table: &Table,
        model: &Model,
        states: &States,
        options: &PortfolioOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let (header, body) = Header::find(table, options.facility_column.as_deref())?;
        let sample = table.records_from(body).take(SAMPLE).map_while(Result::ok).collect_vec();
        let facility = header
            .column(&options.facility_column, FACILITY)?
            .ok_or_else(|| header.missing("`facility` or `FEI Number`", "--facility-column"))?;
        let state = match header.column(&options.state_column, &[])? {
            Some(named) => named,
            None => {
                header.state_column(&sample, states, header.folded[facility].starts_with("fei"))?
            }
        };
        // Naming one of the two means that the other is not to be used.
        let usual = |other: &Option<String>, headings: &'static [&'static str]| {
            if other.is_some() { &[] } else { headings }
        };
        let date = header.column(&options.date_column, usual(&options.elapsed_column, DATE))?;
        let elapsed =
            header.column(&options.elapsed_column, usual(&options.date_column, &["elapsed"]))?;
        match (date, elapsed) {
            (None, None) => return Err(header.missing("`date`, `Inspection End Date` or `elapsed`", "--date-column or --elapsed-column")),
            (Some(_), Some(_)) => notes.push("a row's date is used only if its `elapsed` is blank; --date-column uses the dates alone".to_owned()),
            _ => {}
        }
        Ok(Self {
            header: header.record.offset,
            body,
            facility,
            state,
            name: header.column(&options.name_column, NAME)?,
            date,
            elapsed,
            area: header.column(&None, &["projectarea"])?,
            horizon: header.column(&None, &["horizon"])?,
            overrides: header.overrides(model, options.no_closure)?,
            headings: header.record.cells.iter().map(|heading| heading.to_string()).collect(),
        })
    }

    /// Whether the dates are in the FDA's own column, which puts the month first.
    pub fn has_fda_dates(&self) -> bool {
        self.date.is_some_and(|column| folded(&self.headings[column]) == FDA_DATE)
    }
}

impl<'a> Header<'a> {
    /// The first row that heads a column of facilities, or else the widest, and where it ends.
    fn find(table: &'a Table, facility: Option<&str>) -> Result<(Self, usize), InputError> {
        let named = facility.map(folded);
        let is_facility = |heading: &String| {
            named.as_ref().map_or(FACILITY.contains(&heading.as_str()), |named| named == heading)
        };
        let (mut records, mut widest) = (table.records(), None::<(usize, Self, usize)>);
        for _ in 0..MAX_TITLE_ROWS {
            let Some(record) = records.next().transpose().map_err(|at| table.unclosed_quote(at))?
            else {
                break;
            };
            let width = record.cells.iter().filter(|cell| !cell.is_empty()).count();
            let header = Self {
                table,
                folded: record.cells.iter().map(|heading| folded(heading)).collect(),
                record,
            };
            if width > 2 && header.folded.iter().any(is_facility) {
                return Ok((header, records.position));
            }
            if widest.as_ref().is_none_or(|(most, ..)| width > *most) {
                widest = Some((width, header, records.position));
            }
        }
        widest
            .map(|(_, header, body)| (header, body))
            .ok_or_else(|| InputError::new(table.file, "is empty", "check the file"))
    }

    /// The column that the user named, or else the first with a usual heading.
    fn column(&self, named: &Option<String>, usual: &[&str]) -> Result<Option<usize>, InputError> {
        let headed = |heading: &str| {
            let twice = |_| {
                self.error(
                    format!("two columns are headed {}", quoted(heading)),
                    "remove or rename one",
                )
            };
            self.folded.iter().positions(|known| known == heading).at_most_one().map_err(twice)
        };
        let Some(named) = named else {
            return usual.iter().find_map(|heading| headed(heading).transpose()).transpose();
        };
        let missing = || {
            self.error(
                format!("there is no column {}", quoted(named)),
                did_you_mean(named, &self.record.cells),
            )
        };
        headed(&folded(named))?.ok_or_else(missing).map(Some)
    }

    /// In the FDA's files `State` is geography. Elsewhere it is the state, if it holds the model's.
    fn state_column(
        &self,
        sample: &[Record],
        states: &States,
        is_fda: bool,
    ) -> Result<usize, InputError> {
        let cells = |column: usize| {
            sample.iter().map(move |row| row.cell(column)).filter(|cell| !cell.is_empty())
        };
        let holds_states = |&column: &usize| {
            2 * cells(column).filter(|cell| states.read(cell).is_ok()).count()
                > cells(column).count()
        };
        let holds_classes = |&column: &usize| {
            cells(column).next().is_some() && cells(column).all(|cell| class_of(cell).is_some())
        };
        let (state, class) = (self.column(&None, &["state"])?, self.column(&None, CLASS)?);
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
            return Err(
                self.error(format!("{headings} each hold classes"), "name one with --state-column")
            );
        }
        let column = classes.first().copied().or(if is_fda { sound_state } else { state });
        column.ok_or_else(|| self.missing("`state` or `Classification`", "--state-column"))
    }

    /// The columns that are named after a key of the model.
    fn overrides(
        &self,
        model: &Model,
        no_closure: bool,
    ) -> Result<Vec<(usize, Parameter)>, InputError> {
        let keys = model.parameters();
        let by_fold = keys.iter().into_group_map_by(|(key, _)| folded(key));
        let mut overrides = Vec::new();
        for (column, (heading, fold)) in self.record.cells.iter().zip(&self.folded).enumerate() {
            let of_closure =
                fold.starts_with("inspectionclosure") || fold.starts_with("inspectionpenalt");
            let of_model = of_closure
                || fold.starts_with("penalt")
                || fold.starts_with("transition")
                || heading.starts_with("start.");
            let alike = by_fold.get(fold).map_or(&[][..], Vec::as_slice);
            match alike.iter().find(|(key, _)| key == heading || alike.len() == 1) {
                _ if of_closure && no_closure => {}
                Some((_, parameter)) => overrides.push((column, *parameter)),
                // A misspelled key must not pass for a column that is none of our business.
                None if of_model && heading.contains('.') => {
                    let remedy = did_you_mean(heading, keys.iter().map(|(key, _)| key));
                    return Err(self.error(
                        format!(
                            "the column {} is not a key that a facility can override",
                            quoted(heading)
                        ),
                        remedy,
                    ));
                }
                None => {}
            }
        }
        Ok(overrides)
    }

    fn missing(&self, headings: &str, option: &str) -> InputError {
        self.error(
            format!("the header has no column {headings}"),
            format!("name the column with {option}"),
        )
    }

    fn error(&self, cause: String, remedy: impl Into<String>) -> InputError {
        self.table.error(self.record.offset, cause, remedy)
    }
}
