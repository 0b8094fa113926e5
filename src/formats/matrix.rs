//! A transition matrix in a table, with names along its header and down its first column.

use itertools::Itertools;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::table::{Record, Table, find_name, folded};
use super::{InputError, ModelOptions};
use crate::Model;
use crate::model::{MAX_EVENTS, MAX_STATES, Place, quoted};
use crate::scalar::{Cleared, Scalar, brief, whole};

const MAX_TITLE_ROWS: usize = 20;
const MAX_NAMES: usize = MAX_STATES + MAX_EVENTS;

struct Matrix {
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
    table: &Table,
    options: &ModelOptions,
    notes: &mut Vec<String>,
) -> Result<Model, InputError> {
    let mut matrix = Matrix::read(table)?;
    if options.transpose {
        matrix = matrix.transposed();
    } else if matrix.looks_transposed() {
        let cause = "the matrix looks transposed: its columns sum to 1, and its rows do not";
        return Err(table.error(
            matrix.offset,
            cause,
            "pass --transpose, to read each column as the moves from a state",
        ));
    }
    matrix.match_names(table)?;
    matrix.refuse_totals(table)?;
    matrix.drop_absorbing_rows(options.normalize);
    matrix.settle_scale(table, options.normalize, notes)?;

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
    let events = matrix
        .columns
        .iter()
        .filter(|&column| matrix.rows.iter().all(|row| row.name != *column))
        .collect_vec();
    for event in &events {
        builder.penalty(event, BigRational::zero());
    }
    let model = options.build(table.file, builder, notes, |error| {
        let row = matrix.rows.iter().find(|row| matches!(&error.0.place, Place::Row(name) | Place::Entry(name, _) if *name == row.name));
        table.error(row.map_or(matrix.offset, |row| row.offset), error.cause(), error.remedy())
    })?;
    if let Some(event) =
        events.iter().find(|&&event| options.penalties.iter().all(|(priced, _)| priced != event))
    {
        let cause = format!(
            "{} is absorbing or has no row, so it is an event, and it has no penalty",
            quoted(event)
        );
        return Err(table.error(
            matrix.offset,
            cause,
            format!(
                "pass {}, with X its cost in operating periods",
                quoted(&format!("--penalty {event}=X"))
            ),
        ));
    }
    if events.is_empty() {
        notes.push(format!("{} has no event, so nothing can go wrong; an event is an absorbing state, or a column with no row", table.file));
    }
    Ok(model)
}

impl Matrix {
    fn read(table: &Table) -> Result<Self, InputError> {
        let records: Vec<Record> = table
            .records()
            .take(MAX_TITLE_ROWS + MAX_NAMES + 2)
            .try_collect()
            .map_err(|at| table.unclosed_quote(at))?;
        // A sheet may leave columns empty on the left.
        let margin = |rows: &[Record]| {
            rows.iter()
                .filter_map(|row| row.cells.iter().position(|cell| !cell.is_empty()))
                .min()
                .unwrap_or(0)
        };
        let heads = |&at: &usize| {
            let (header, rows) = (&records[at], &records[at + 1..]);
            let margin = margin(rows);
            let names_a_column = |row: &Record| {
                !row.cell(margin).is_empty()
                    && find_name(
                        &header.cells[..header.cells.len().min(2 * MAX_NAMES)],
                        row.cell(margin),
                    )
                    .is_some()
            };
            2 * rows.iter().filter(|row| names_a_column(row)).count() >= rows.len().max(1)
                && header.cells.iter().filter(|cell| !cell.is_empty()).count() > 1
        };
        let Some(at) = (0..records.len().min(MAX_TITLE_ROWS)).find(heads) else {
            let remedy = "name the states along the header and down the first column, as in `from,N,V,D` and `N,0.9,0.1,0`";
            return Err(table.error(
                records[0].offset,
                "no row names the states that the first column does",
                remedy,
            ));
        };
        let (header, body) = (&records[at], &records[at + 1..]);
        let margin = margin(body);
        // R leaves the corner cell out.
        let cornerless = margin == 0
            && body.iter().all(|row| row.cells.len() == header.cells.len() + 1)
            && body.iter().any(|row| row.cell(0) == header.cell(0));
        let mut columns = header
            .cells
            .iter()
            .skip(margin + usize::from(!cornerless))
            .map(|name| name.to_string())
            .collect_vec();
        columns
            .truncate(columns.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1));
        if columns.len().max(body.len()) > MAX_NAMES {
            return Err(table.error(
                header.offset,
                format!("the limit is {MAX_STATES} states and {MAX_EVENTS} events"),
                "merge some states",
            ));
        }
        let rows =
            body.iter().map(|record| Row::read(table, record, margin, &columns)).try_collect()?;
        Ok(Self { columns, offset: header.offset, rows })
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
    fn match_names(&mut self, table: &Table) -> Result<(), InputError> {
        if let Some(name) = self.columns.iter().duplicates().next() {
            return Err(table.error(
                self.offset,
                format!("two columns are headed {}", quoted(name)),
                "give each its own name",
            ));
        }
        for at in 0..self.rows.len() {
            let Row { name, offset, .. } = &self.rows[at];
            let fault = |cause: &str, remedy: &str| {
                table.error(*offset, format!("row {} {cause}", quoted(name)), remedy)
            };
            let column = find_name(&self.columns, name).ok_or_else(|| {
                fault(
                    "has no column",
                    "spell it as in the header, give it a column, or remove a row that is no state",
                )
            })?;
            if self.rows[..at].iter().any(|earlier| earlier.name == self.columns[column]) {
                return Err(fault("is there twice", "keep one"));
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
    fn refuse_totals(&self, table: &Table) -> Result<(), InputError> {
        let is_half =
            |row: &Row, at: usize| &row.chances[at] * whole(2) == row.chances.iter().sum();
        let is_total = |&(at, name): &(usize, &String)| {
            (folded(name).contains("total") || folded(name) == "sum")
                && self.rows.iter().all(|row| is_half(row, at))
        };
        let Some((_, name)) = self.columns.iter().enumerate().find(is_total) else { return Ok(()) };
        Err(table.error(
            self.offset,
            format!("the column {} is the total of the others", quoted(name)),
            "remove it",
        ))
    }

    /// Turns percentages into chances, and refuses rows that are neither, unless they are to be normalised.
    fn settle_scale(
        &mut self,
        table: &Table,
        normalize: bool,
        notes: &mut Vec<String>,
    ) -> Result<(), InputError> {
        let hundred = whole(100);
        let sums = self
            .rows
            .iter()
            .map(|row| Cleared::new(&row.chances))
            .map(|row| BigRational::new(row.numerators.iter().sum(), row.denominator))
            .collect_vec();
        if !sums.is_empty() && sums.iter().all(|sum| *sum == hundred) {
            notes.push(format!(
                "the rows of {} sum to 100, so they were read as percentages",
                table.file
            ));
            self.rows
                .iter_mut()
                .flat_map(|row| &mut row.chances)
                .for_each(|chance| *chance /= &hundred);
            return Ok(());
        }
        let percentages =
            2 * sums.iter().filter(|sum| (90.0..110.0).contains(&f64::from_exact(sum))).count()
                > sums.len();
        let expected = if percentages { hundred } else { BigRational::one() };
        let Some((row, sum)) =
            self.rows.iter().zip(&sums).find(|(_, sum)| **sum != expected).filter(|_| !normalize)
        else {
            return Ok(());
        };
        let remedy = "correct the row, or pass --normalize to divide each row by its sum, for rounded figures or counts";
        Err(table.error(
            row.offset,
            format!("row {} sums to {}, not {expected}", quoted(&row.name), brief(sum)),
            remedy,
        ))
    }
}

impl Row {
    fn read(
        table: &Table,
        record: &Record,
        margin: usize,
        columns: &[String],
    ) -> Result<Self, InputError> {
        let (name, offset) = (record.cell(margin).to_owned(), record.offset);
        if record.cells.iter().skip(margin + 1 + columns.len()).any(|cell| !cell.is_empty()) {
            let remedy =
                "head every column; if commas mark decimals, save the file with semicolons";
            return Err(table.error(
                offset,
                format!("row {} has more cells than the header", quoted(&name)),
                remedy,
            ));
        }
        let mut common = num_bigint::BigInt::one();
        let chance = |(at, to): (usize, &String)| {
            let cell = record.cell(margin + 1 + at);
            let fault = |cause: &str, remedy: &str| {
                table.error(
                    offset,
                    format!(
                        "{}, {}, {cause}",
                        Place::Entry(name.clone(), to.clone()),
                        quoted(cell)
                    ),
                    remedy,
                )
            };
            let chance = if cell.is_empty() {
                BigRational::zero()
            } else {
                table.numbers.exact(cell).map_err(|(cause, remedy)| fault(&cause, remedy))?
            };
            common = crate::scalar::lcm(std::mem::take(&mut common), chance.denom());
            match (chance.is_negative(), common.bits() > crate::model::MAX_COMMON_BITS) {
                (true, _) => {
                    Err(fault("is negative", "give chances for one period, and not rates"))
                }
                (_, true) => Err(fault(
                    "takes the row's common denominator past 5,000 digits",
                    "round the numbers to decimals",
                )),
                _ => Ok(chance),
            }
        };
        let chances = columns.iter().enumerate().map(chance).try_collect()?;
        Ok(Self { name, offset, chances })
    }
}
