//! A transition matrix in a table, with names along its header and down its first column.

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::options::ModelOptions;
use crate::input::{InputError, Notes};
use crate::model::{MAX_COMMON_BITS, MAX_EVENTS, MAX_STATES, Place};
use crate::problem::ErrorKind::{Ambiguous, BadSum, BadValue, Malformed, TooLarge, UnknownName};
use crate::problem::{Problem, quoted, say, setting};
use crate::scalar::{Cleared, Scalar, brief, lcm, whole};
use crate::table::{Record, Table, find_name, folded};
use crate::{Model, ModelError};

const MAX_TITLE_ROWS: usize = 20;
const MAX_NAMES: usize = MAX_STATES + MAX_EVENTS;

struct NamedMatrix {
    columns: Vec<String>,
    /// Where the header is in the file.
    offset: usize,
    rows: Vec<Row>,
}

struct Row {
    name: String,
    offset: usize,
    chances: Vec<BigRational>,
}

pub(super) fn read(
    file: &str,
    table: &Table,
    options: &ModelOptions,
    notes: &mut Notes,
) -> Result<Model, InputError> {
    let mut matrix = NamedMatrix::read(table)?;
    if options.transpose {
        matrix = matrix.transposed();
    } else if matrix.looks_transposed() {
        let cause = "the matrix looks transposed: its columns sum to 1, and its rows do not";
        let remedy =
            say!("pass ", setting("transpose"), ", to read each column as the moves from a state");
        return Err(Ambiguous.because(cause, remedy).on_row(matrix.offset));
    }
    matrix.match_names()?;
    matrix.refuse_totals()?;
    matrix.drop_absorbing_rows(options.normalize);
    matrix.settle_scale(file, options.normalize, notes)?;

    // Headings may be in any case, so an option need not match it.
    let mut options = options.clone();
    for name in options.penalties.iter_mut().map(|(event, _)| event).chain(&mut options.start) {
        if let Some(column) = find_name(&matrix.columns, name) {
            name.clone_from(&matrix.columns[column]);
        }
    }
    let mut builder = Model::builder();
    for row in &matrix.rows {
        for (to, chance) in matrix.columns.iter().zip(&row.chances) {
            builder.transition(&row.name, to, chance.clone());
        }
    }
    let events = matrix.columns.iter().filter(|&column| matrix.row(column).is_none()).collect_vec();
    for event in &events {
        builder.penalty(event, BigRational::zero());
    }
    let model = options.build(builder, notes, |error| matrix.locate(error))?;
    if let Some(event) =
        events.iter().find(|&&event| options.penalties.iter().all(|(priced, _)| priced != event))
    {
        let cause = format!(
            "{} is absorbing or has no row, so it is an event, and it has no penalty",
            quoted(event)
        );
        let remedy = say!(
            "pass `",
            setting("penalty"),
            format!(" {event}=X`, with X its cost in operating periods")
        );
        return Err(Malformed.because(cause, remedy).on_row(matrix.offset));
    }
    if events.is_empty() {
        let rule = "an event is an absorbing state, or a column with no row";
        notes.tell(format!("{file} has no event, so nothing can go wrong; {rule}"));
    }
    Ok(model)
}

/// How many columns a sheet leaves empty on the left.
fn margin(rows: &[Record]) -> usize {
    rows.iter()
        .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
        .min()
        .unwrap_or(0)
}

/// Whether a row names at least half of the states that those below it do.
fn is_header(header: &Record, rows: &[Record]) -> bool {
    let (margin, headings) = (margin(rows), &header.cells[..header.cells.len().min(2 * MAX_NAMES)]);
    let names = rows.iter().map(|row| row.cell(margin));
    let shared = names.filter(|name| !name.is_empty() && find_name(headings, name).is_some());
    2 * shared.count() >= rows.len().max(1) && header.filled() > 1
}

impl NamedMatrix {
    fn read(table: &Table) -> Result<Self, InputError> {
        let records: Vec<Record> =
            table.records().take(MAX_TITLE_ROWS + MAX_NAMES + 2).try_collect()?;
        let mut candidates = 0..records.len().min(MAX_TITLE_ROWS);
        let Some(at) = candidates.find(|&at| is_header(&records[at], &records[at + 1..])) else {
            let cause = "no row names the states that the first column does";
            let remedy = "name the states along the header and down the first column, \
                          as in `from,N,V,D` and `N,0.9,0.1,0`";
            return Err(Malformed.because(cause, remedy).on_row(records[0].offset));
        };
        let (header, body) = (&records[at], &records[at + 1..]);
        let margin = margin(body);
        // R leaves the corner cell out.
        let cornerless = margin == 0
            && body.iter().all(|row| row.cells.len() == header.cells.len() + 1)
            && body.iter().any(|row| row.cell(0) == header.cell(0));
        let mut columns =
            header.cells.iter().skip(margin + usize::from(!cornerless)).cloned().collect_vec();
        while columns.pop_if(|name| name.is_empty()).is_some() {}
        if columns.len().max(body.len()) > MAX_NAMES {
            let cause = format!("the limit is {MAX_STATES} states and {MAX_EVENTS} events");
            return Err(TooLarge.because(cause, "merge some states").on_row(header.offset));
        }
        let row = |record: &Record| {
            Row::read(table, record, margin, &columns).map_err(|why| why.on_row(record.offset))
        };
        Ok(Self { rows: body.iter().map(row).try_collect()?, columns, offset: header.offset })
    }

    fn row(&self, name: &str) -> Option<&Row> {
        self.rows.iter().find(|row| row.name == name)
    }

    /// Points an error at its row, or else at the header.
    fn locate(&self, error: ModelError) -> InputError {
        let row = match &*error.place {
            Place::Row(name) | Place::Entry(name, _) => self.row(name),
            _ => None,
        };
        error.problem.on_row(row.map_or(self.offset, |row| row.offset))
    }

    fn transposed(self) -> Self {
        let row = |(at, name): (usize, &String)| Row {
            name: name.clone(),
            offset: self.offset,
            chances: self.rows.iter().map(|row| row.chances[at].clone()).collect(),
        };
        Self {
            rows: self.columns.iter().enumerate().map(row).collect(),
            columns: self.rows.iter().map(|row| row.name.clone()).collect(),
            offset: self.offset,
        }
    }

    /// Rounded figures count, and so do percentages. A column of an event may be empty.
    fn looks_transposed(&self) -> bool {
        let floats = self
            .rows
            .iter()
            .map(|row| row.chances.iter().map(f64::from_exact).collect_vec())
            .collect_vec();
        let by_row = floats.iter().map(|row| row.iter().sum()).collect_vec();
        let by_column =
            (0..self.columns.len()).map(|at| floats.iter().map(|row| row[at]).sum()).collect_vec();
        let error = |sums: &[f64]| {
            let off = |sum: &f64| f64::min((sum - 1.0).abs(), (sum / 100.0 - 1.0).abs());
            sums.iter().filter(|&&sum| sum != 0.0).map(off).fold(0.0, f64::max)
        };
        error(&by_column) < 0.02 && error(&by_row) > 3.0 * error(&by_column) + 1e-12
    }

    /// Gives each row the spelling of its column.
    fn match_names(&mut self) -> Result<(), InputError> {
        if let Some(name) = self.columns.iter().duplicates().next() {
            let cause = format!("two columns are headed {}", quoted(name));
            return Err(Ambiguous.because(cause, "give each its own name").on_row(self.offset));
        }
        for at in 0..self.rows.len() {
            let Row { name, offset, .. } = &self.rows[at];
            let Some(column) = find_name(&self.columns, name) else {
                let remedy =
                    "spell it as in the header, give it a column, or remove a row that is no state";
                return Err(UnknownName
                    .because(format!("row {} has no column", quoted(name)), remedy)
                    .on_row(*offset));
            };
            if self.rows[..at].iter().any(|earlier| earlier.name == self.columns[column]) {
                return Err(Ambiguous
                    .because(format!("row {} is there twice", quoted(name)), "keep one")
                    .on_row(*offset));
            }
            self.rows[at].name = self.columns[column].clone();
        }
        Ok(())
    }

    /// A row that only stays, but not for certain, is more likely mistyped: it is kept, to be refused.
    fn drop_absorbing_rows(&mut self, normalize: bool) {
        let absorbs = |row: &Row| {
            let fits = |(to, chance): (&String, &BigRational)| {
                chance.is_zero()
                    || *to == row.name && (normalize || chance.is_one() || *chance == whole(100))
            };
            self.columns.iter().zip(&row.chances).all(fits)
        };
        self.rows.retain(|row| !absorbs(row));
    }

    /// A column of row totals would pass for an event.
    fn refuse_totals(&self) -> Result<(), InputError> {
        let is_half =
            |row: &Row, at: usize| &row.chances[at] * whole(2) == row.chances.iter().sum();
        let is_total = |&(at, name): &(usize, &String)| {
            (folded(name).contains("total") || folded(name) == "sum")
                && self.rows.iter().all(|row| is_half(row, at))
        };
        let Some((_, name)) = self.columns.iter().enumerate().find(is_total) else { return Ok(()) };
        let cause = format!("the column {} is the total of the others", quoted(name));
        Err(Malformed.because(cause, "remove it").on_row(self.offset))
    }

    /// Turns percentages into chances, and refuses rows that are neither, unless they are to be normalised.
    fn settle_scale(
        &mut self,
        file: &str,
        normalize: bool,
        notes: &mut Notes,
    ) -> Result<(), InputError> {
        let hundred = whole(100);
        let cleared = self.rows.iter().map(|row| Cleared::new(&row.chances));
        let sums = cleared
            .map(|row| BigRational::new(row.numerators.iter().sum(), row.denominator))
            .collect_vec();
        if !sums.is_empty() && sums.iter().all(|sum| *sum == hundred) {
            notes.tell(format!("the rows of {file} sum to 100, so they were read as percentages"));
            self.rows
                .iter_mut()
                .flat_map(|row| &mut row.chances)
                .for_each(|chance| *chance /= &hundred);
            return Ok(());
        }
        let near_100 =
            sums.iter().filter(|sum| (90.0..110.0).contains(&f64::from_exact(sum))).count();
        let expected = if 2 * near_100 > sums.len() { hundred } else { BigRational::one() };
        let Some((row, sum)) =
            self.rows.iter().zip(&sums).find(|(_, sum)| **sum != expected).filter(|_| !normalize)
        else {
            return Ok(());
        };
        let cause = format!("row {} sums to {}, not {expected}", quoted(&row.name), brief(sum));
        let purpose = " to divide each row by its sum, for rounded figures or counts";
        Err(BadSum
            .because(cause, say!("correct the row, or pass ", setting("normalize"), purpose))
            .on_row(row.offset))
    }
}

impl Row {
    fn read(
        table: &Table,
        record: &Record,
        margin: usize,
        columns: &[String],
    ) -> Result<Self, Box<Problem>> {
        let name = record.cell(margin).to_owned();
        if record.cells.iter().skip(margin + 1 + columns.len()).any(|cell| !cell.is_empty()) {
            let remedy =
                "head every column; if commas mark decimals, save the file with semicolons";
            return Err(Malformed
                .because(format!("row {} has more cells than the header", quoted(&name)), remedy));
        }
        let (mut chances, mut common) = (Vec::new(), BigInt::one());
        for (at, to) in columns.iter().enumerate() {
            let cell = record.cell(margin + 1 + at);
            chances.push(read_chance(table, cell, &mut common).map_err(|why| {
                let entry =
                    format!("{}, {}, ", Place::Entry(name.clone(), to.clone()), quoted(cell));
                why.kind.because(say!(entry, why.cause), why.remedy)
            })?);
        }
        Ok(Self { name, offset: record.offset, chances })
    }
}

/// `common` is the denominator of the row so far, which must stay short enough to work with.
fn read_chance(
    table: &Table,
    cell: &str,
    common: &mut BigInt,
) -> Result<BigRational, Box<Problem>> {
    let chance = if cell.is_empty() { BigRational::zero() } else { table.numbers.exact(cell)? };
    *common = lcm(std::mem::take(common), chance.denom());
    if chance.is_negative() {
        Err(BadValue.because("is negative", "give chances for one period, and not rates"))
    } else if common.bits() > MAX_COMMON_BITS {
        Err(TooLarge.because(
            "takes the row's common denominator past 5,000 digits",
            "round the numbers to decimals",
        ))
    } else {
        Ok(chance)
    }
}
