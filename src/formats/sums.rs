//! Rows that do not sum to exactly 1: which may be divided by their sums, and what to say of the rest.

use itertools::Itertools;
use num_rational::BigRational;

use super::rounding::{Rounding, explains};
use crate::diagnostics::ErrorKind::BadSum;
use crate::diagnostics::{Message, NoteKind, Notes, quoted, say, setting, switch};
use crate::model::{Description, Named, Place, in_group};
use crate::scalar::{Cleared, brief, float_excess, to_float, whole};
use crate::{Model, ModelBuilder, ModelError};

/// An error of up to this share of a row is not worth a warning, and one of up to the next is put
/// down to rounding, whatever the digits.
const SLIGHT: f64 = 1e-4;
const SINGLE_PRECISION: f64 = 1e-6;

/// What the rows of a file may sum to.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scales {
    One,
    OneOrHundred,
}

/// A row as it was written.
struct Written<'a> {
    name: &'a str,
    sum: BigRational,
    expected: u8,
    /// How far rounding may have moved the sum.
    slack: f64,
    is_whole: bool,
    /// Whether its moves alone sum to 1, as when events have been added to a fitted model.
    lacks_room: bool,
}

/// Says why the rows of a model were divided by their sums, or refuses them if they should not be.
pub(super) fn account_for_division(
    written: &ModelBuilder,
    model: &Model,
    scales: Scales,
    normalize: bool,
    notes: &mut Notes,
) -> Result<(), ModelError> {
    let excess = float_excess(model.states().len() + model.events().len());
    account_for(&Written::all(&written.own, model, scales), excess, normalize, notes)?;
    for (name, group) in written.groups() {
        let mut told = Notes::default();
        account_for(&Written::all(group, model, scales), excess, normalize, &mut told)
            .map_err(|error| error.in_group(name))?;
        let told = told.on(()).rewording(|message| in_group(name, message.clone()));
        notes.extend(told.typed_notes().iter().cloned());
    }
    Ok(())
}

/// The same for the model's own rows, or for a group's. Floats explain an error of up to `excess`.
fn account_for(
    rows: &[Written],
    excess: f64,
    normalize: bool,
    notes: &mut Notes,
) -> Result<(), ModelError> {
    let Some(first) = rows.iter().find(|row| row.error() > excess) else {
        tell_harmless(rows, notes);
        return Ok(());
    };
    let are_counts = are_counts(rows);
    let mistyped = rows.iter().find(|row| !are_counts && !row.is_rounded(SLIGHT));
    match (normalize, mistyped) {
        (true, None) => notes.tell(NoteKind::Numbers, "each row was divided by its sum"),
        (true, Some(row)) => notes.warn(
            NoteKind::Numbers,
            format!(
                "each row was divided by its sum, but {}, which rounding does not explain",
                row.fault()
            ),
        ),
        (false, None) if are_counts => return Err(first.refused(divide("counts"))),
        (false, None) if first.is_rounded(SINGLE_PRECISION) => {
            return Err(first.refused(divide("rounded figures")));
        }
        (false, _) => {
            let row = mistyped.unwrap_or(first);
            return Err(row.refused(if row.lacks_room {
                make_room()
            } else {
                "correct the row".into()
            }));
        }
    }
    Ok(())
}

/// Whether they are whole numbers, or far too large to be chances, and mostly not what chances sum to.
fn are_counts(rows: &[Written]) -> bool {
    let off = rows.iter().filter(|row| row.error() > 0.0).count();
    // A chance that was typed twice can bring a row to 2, but not to 2.5.
    let large = rows.iter().filter(|row| row.error() > 0.5 && to_float(&row.sum) > 2.5).count();
    rows.iter().all(|row| row.is_whole) && 2 * off >= rows.len() || 2 * large > rows.len()
}

fn tell_harmless(rows: &[Written], notes: &mut Notes) {
    if rows.iter().any(|row| row.expected == 100) {
        notes.tell(NoteKind::Numbers, "the rows sum to 100, so they were read as percentages");
    }
    if let Some(row) = rows.iter().find(|row| row.sum != whole(row.expected)) {
        let cause = "as floating-point arithmetic leaves it";
        notes.tell(
            NoteKind::Numbers,
            format!("{}, {cause}, so each row was divided by its sum", row.fault()),
        );
    }
}

fn make_room() -> Message {
    let advice = "correct the row: its moves leave no room for its events. If they were fitted, ";
    say!(advice, "fit again with this file as ", setting("model"))
}

fn divide(kind: &str) -> Message {
    say!(
        format!("if these are {kind}, pass "),
        switch("normalize"),
        " to divide each row by its sum"
    )
}

fn sum_of(row: &Named) -> BigRational {
    let Cleared { numerators, denominator } = Cleared::new(row.values());
    BigRational::new(numerators.into_iter().sum(), denominator)
}

impl<'a> Written<'a> {
    fn all(written: &'a Description, model: &Model, scales: Scales) -> Vec<Self> {
        let rows = written.rows();
        let sums = rows.values().map(sum_of).collect_vec();
        let rounding = Rounding::of(rows.values().flat_map(Named::values));
        let near_100 = sums.iter().filter(|sum| (90.0..110.0).contains(&to_float(sum))).count();
        let are_percentages = scales == Scales::OneOrHundred && 2 * near_100 > sums.len();
        let rows = rows.iter().zip(sums).map(|((name, entries), sum)| {
            let moves = entries.iter().filter(|(to, _)| !model.events().contains(to));
            let moving: f64 = moves.map(|(_, chance)| to_float(chance)).sum();
            Self {
                name,
                lacks_room: (moving - 1.0).abs() < 1e-12,
                sum,
                expected: if are_percentages { 100 } else { 1 },
                slack: entries.values().map(|entry| rounding.slack(to_float(entry))).sum(),
                is_whole: entries.values().all(|entry| entry.is_integer()),
            }
        });
        rows.collect()
    }

    /// How far the sum is off, as a share of what it should be.
    fn error(&self) -> f64 {
        (to_float(&self.sum) / f64::from(self.expected) - 1.0).abs()
    }

    /// Whether rounding explains the error, or it is no more than `share`.
    fn is_rounded(&self, share: f64) -> bool {
        explains(to_float(&self.sum), self.expected.into(), self.slack) || self.error() <= share
    }

    fn fault(&self) -> String {
        format!("row {} sums to {}, not {}", quoted(self.name), brief(&self.sum), self.expected)
    }

    fn refused(&self, remedy: Message) -> ModelError {
        Place::Row(self.name.to_owned()).has(BadSum.because(self.fault(), remedy))
    }
}
