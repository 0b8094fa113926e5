//! A portfolio's rows, in parts that threads fill and score independently.

use std::collections::BTreeMap;
use std::sync::Arc;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::override_values::{OverrideValues, exact_value};
use super::overrides::{Faults, Overrides};
use crate::Model;
use crate::diagnostics::ErrorKind::{BadValue, TooLarge};
use crate::diagnostics::{Problem, quoted};
use crate::fast::{Batch, Column, Estimate, InstructionSet};
use crate::model::Parameter;
use crate::table::MAX_ROWS;

/// Half of the periods that the engine examines, which leaves it the rest to look ahead.
const MAX_ELAPSED: usize = 50_000;
const MAX_TEXT: usize = 1000;
/// The waits that are left where there is no horizon.
const ENDLESS: u32 = u32::MAX;

/// A row of a portfolio: its part, and its place there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Id(pub u32);

/// A facility, as an inspection found it.
#[derive(Default)]
pub(super) struct Sighting<'a> {
    pub facility: &'a str,
    pub name: &'a str,
    pub state: usize,
    pub elapsed: usize,
    pub day: Option<(i16, i8, i8)>,
    pub horizon: Option<usize>,
    /// Where its row starts in its file.
    pub offset: usize,
}

/// What a ranking shows of a row. It is carried through the sort, so it is kept small.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Label {
    /// Where the identifier starts in the part's text. The name follows it.
    start: u32,
    lengths: [u16; 2],
    pub elapsed: u16,
    pub state: u8,
    /// Whether it stands for its facility.
    pub kept: bool,
}

#[derive(Debug, Default)]
pub(super) struct Part {
    text: String,
    pub labels: Vec<Label>,
    pub offsets: Vec<u32>,
    /// This and the next stay empty until a row has one.
    days: Vec<Option<(i16, i8, i8)>>,
    waits_left: Vec<u32>,
    /// The most decimal places in each row's gains.
    pub places: Vec<u8>,
    /// Whether some facility's chances are to be divided by their sum, as floats left it off 1.
    pub has_float_excess: bool,
    /// One for each overridden parameter.
    columns: Vec<Column>,
    /// The values that their floats do not tell, by row and column.
    long: BTreeMap<(usize, usize), Arc<BigRational>>,
}

/// Everything that a facility's score and wait depend on.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Inputs<'a> {
    counts: [u32; 3],
    pub numbers: Numbers<'a>,
}

/// A facility's own values.
#[derive(PartialEq, Eq, Hash)]
pub(super) struct Numbers<'a> {
    floats: Vec<u64>,
    long: Vec<(usize, &'a BigInt, &'a BigInt)>,
}

impl Id {
    pub fn new(part: usize, row: usize) -> Self {
        Self((part * MAX_ROWS + row) as u32)
    }

    pub fn part(self) -> usize {
        self.0 as usize / MAX_ROWS
    }

    pub fn row(self) -> usize {
        self.0 as usize % MAX_ROWS
    }
}

impl Part {
    pub fn with_capacity(rows: usize) -> Self {
        Self {
            text: String::with_capacity(8 * rows),
            labels: Vec::with_capacity(rows),
            offsets: Vec::with_capacity(rows),
            ..Self::default()
        }
    }

    /// Adds a row, which has no values until [`Self::fill`] gives it them.
    #[inline(always)]
    pub fn push(&mut self, sighting: Sighting) -> Result<(), Box<Problem>> {
        let Sighting { facility, name, state, elapsed, day, horizon, offset } = sighting;
        if elapsed > MAX_ELAPSED {
            let cause = format!("{elapsed} periods have elapsed, and the limit is {MAX_ELAPSED}");
            return Err(TooLarge.because(cause, "check the figure, or use a longer period"));
        } else if facility.len().max(name.len()) > MAX_TEXT {
            let remedy = format!("name it in 1 to {MAX_TEXT} bytes");
            return Err(TooLarge.because("the facility's name is too long", remedy));
        }
        let waits_left = horizon.map_or(ENDLESS, |last| last.saturating_sub(elapsed + 1) as u32);
        push_unless_absent(&mut self.waits_left, self.labels.len(), waits_left, ENDLESS);
        push_unless_absent(&mut self.days, self.labels.len(), day, None);
        let start = self.text.len() as u32;
        let lengths = [facility.len() as u16, name.len() as u16];
        self.labels.push(Label {
            start,
            lengths,
            elapsed: elapsed as u16,
            state: state as u8,
            kept: true,
        });
        self.text += facility;
        if !name.is_empty() {
            self.text += name;
        }
        self.offsets.push(offset as u32);
        Ok(())
    }

    /// Gives values to the rows that have none. Those that are at fault, among these and in
    /// `faults` already, are left out, and `faults` is left with the first fault of each.
    pub fn fill(
        &mut self,
        overrides: &Overrides,
        values: Vec<OverrideValues>,
        faults: &mut Faults,
    ) {
        let first = self.places.len();
        self.places.extend(overrides.admit(
            &values,
            self.labels.len() - first,
            &mut self.has_float_excess,
            faults,
        ));
        self.columns.resize_with(values.len(), Column::default);
        for (at, (column, values)) in self.columns.iter_mut().zip(values).enumerate() {
            column.extend(&values.floats, values.places.iter().fold(0, |most, &own| own.max(most)));
            self.long
                .extend(values.long.into_iter().map(|(row, exact)| ((first + row, at), exact)));
        }
        faults.sort_by_key(|&(row, _)| row);
        faults.dedup_by_key(|&mut (row, _)| row);
        faults.iter().for_each(|(row, _)| self.labels[first + row].kept = false);
    }

    /// Leaves out each row, from `first` on, whose facility could not have gone that long without an event.
    pub fn drop_impossible(&mut self, overrides: &Overrides, first: usize) -> Faults {
        let mut impossible = Vec::new();
        for (state, name) in overrides.model.states().iter().enumerate() {
            for row in self.fleeting_rows(overrides, state, first) {
                let elapsed = usize::from(self.labels[row].elapsed);
                if self.model(overrides, row).last_belief(elapsed + 1) <= elapsed {
                    let name = quoted(name);
                    let cause = format!(
                        "in the model, a facility in {name} cannot go {elapsed} periods without an event"
                    );
                    impossible.push((row, BadValue.because(cause, "check the row, or the model")));
                    self.labels[row].kept = false;
                }
            }
        }
        impossible
    }

    /// The kept rows, from `first` on, that were seen in a state which they have had to leave since.
    fn fleeting_rows(&self, overrides: &Overrides, state: usize, first: usize) -> Vec<usize> {
        let stay = Parameter::Chance(state, state);
        let column = overrides
            .parameters
            .iter()
            .position(|&known| known == stay)
            .map(|at| &self.columns[at]);
        if !column.map_or(overrides.model.get(stay).is_zero(), |column| column.has_zero(first)) {
            return Vec::new();
        }
        let has_left = |&row: &usize| {
            let Label { kept, elapsed, state: seen, .. } = self.labels[row];
            kept && elapsed > 0
                && usize::from(seen) == state
                && column.is_none_or(|column| column.get(row) == 0.0)
        };
        (first..self.labels.len()).filter(has_left).collect()
    }

    /// The rows that stand for a facility.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        self.labels.iter().positions(|label| label.kept)
    }

    /// The facility's identifier and its name.
    #[inline(always)]
    pub fn names(&self, label: &Label) -> (&str, &str) {
        let [facility, name] = label.lengths.map(usize::from);
        self.text[label.start as usize..][..facility + name].split_at(facility)
    }

    /// Starts to bring a row's names into the cache, where the processor has a way to.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn prefetch(&self, label: &Label) {
        #[cfg(target_arch = "x86_64")]
        self.text
            .as_bytes()
            .get(label.start as usize)
            .inspect(|&byte| safe_arch::prefetch_t0(byte));
    }

    /// The day on which the facility was seen, if that is known.
    #[inline(always)]
    pub fn day(&self, row: usize) -> Option<(i16, i8, i8)> {
        self.days.get(row).copied().flatten()
    }

    fn waits_left(&self, row: usize) -> u32 {
        self.waits_left.get(row).copied().unwrap_or(ENDLESS)
    }

    pub fn inputs(&self, row: usize) -> Inputs<'_> {
        let label = self.labels[row];
        let long = self.long.range((row, 0)..(row + 1, 0));
        Inputs {
            counts: [label.state.into(), label.elapsed.into(), self.waits_left(row)],
            numbers: Numbers {
                floats: self.columns.iter().map(|column| column.get(row).to_bits()).collect(),
                long: long
                    .map(|(&(_, column), exact)| (column, exact.numer(), exact.denom()))
                    .collect(),
            },
        }
    }

    /// The facility's own model, from the day on which it was seen.
    pub fn model(&self, overrides: &Overrides, row: usize) -> Model {
        let columns = self.columns.iter().enumerate();
        let values =
            columns.map(|(at, column)| exact_value(column.get(row), self.long.get(&(row, at))));
        overrides.model_of(self.labels[row].state.into(), values).ending_at(self.horizon(row))
    }

    /// The facility's horizon, or the period that it is in if that is later.
    pub fn horizon(&self, row: usize) -> Option<usize> {
        let waits_left = Some(self.waits_left(row)).filter(|&waits| waits != ENDLESS);
        waits_left.map(|waits| usize::from(self.labels[row].elapsed) + waits as usize + 1)
    }

    /// What floats can say of each row.
    pub fn estimate(&self, overrides: &Overrides, instructions: InstructionSet) -> Vec<Estimate> {
        let Self { labels, waits_left, columns, places, .. } = self;
        let states = &labels.iter().map(|label| label.state).collect_vec();
        let elapsed = &labels.iter().map(|label| label.elapsed).collect_vec();
        let layout =
            if self.has_float_excess { &overrides.dividing_layout } else { &overrides.layout };
        instructions.estimate(Batch { layout, states, elapsed, waits_left, columns, places })
    }
}

/// Adds a row to a column that is either empty, if every row is `absent`, or complete.
#[inline(always)]
fn push_unless_absent<T: Copy + PartialEq>(column: &mut Vec<T>, row: usize, value: T, absent: T) {
    if value != absent || !column.is_empty() {
        column.resize(row, absent);
        column.push(value);
    }
}
