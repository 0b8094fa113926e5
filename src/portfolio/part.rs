//! A portfolio's rows, by columns, in parts that threads fill and score independently.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, Hasher};

use num_rational::BigRational;

use super::decimals::Decimals;
use super::names::Names;
use super::overrides::Overrides;
use super::values::Values;
use crate::fast::{Batch, Column, vectorized};
use crate::model::{Place, quoted};
use crate::{Model, ModelError};

/// Half of the periods that the engine examines, which leaves it the rest to look ahead.
const MAX_ELAPSED: usize = 50_000;
const MAX_TEXT: usize = 1000;
const ROW_BITS: u32 = 16;

/// A row of a portfolio: its part, and its place there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Id(pub u32);

/// A facility, as an inspection found it.
pub(crate) struct Sighting<'a> {
    pub facility: &'a str,
    pub name: &'a str,
    pub state: usize,
    pub elapsed: usize,
    pub day: Option<(i16, i8, i8)>,
    pub horizon: Option<usize>,
    /// Where its row starts in its file.
    pub offset: usize,
}

/// What a ranking carries of a row, so that it need not look it up out of order.
#[derive(Clone, Copy, Default)]
pub(crate) struct Label {
    names: Names,
    pub elapsed: u16,
    pub state: u8,
    pub(super) kept: bool,
}

#[derive(Default)]
pub(crate) struct Part {
    text: String,
    pub labels: Vec<Label>,
    pub offsets: Vec<u32>,
    pub hashes: Vec<u32>,
    /// The rows whose state cannot be stayed in, so that the facility may not have lasted.
    pub fleeting: Vec<usize>,
    states: Vec<u8>,
    elapsed: Vec<u16>,
    /// This and the next stay empty until a row has one.
    days: Vec<(i16, i8, i8)>,
    waits_left: Vec<u32>,
    pub(super) places: Vec<u8>,
    columns: Vec<Column>,
    long: BTreeMap<(usize, usize), BigRational>,
}

/// Everything that a facility's score and wait depend on.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Inputs<'a> {
    counts: [u32; 3],
    floats: Vec<u64>,
    long: Vec<(usize, &'a num_bigint::BigInt, &'a num_bigint::BigInt)>,
}

impl Id {
    pub fn new(part: usize, row: usize) -> Self {
        Self((part << ROW_BITS | row) as u32)
    }

    pub fn part(self) -> usize {
        (self.0 >> ROW_BITS) as usize
    }

    pub fn row(self) -> usize {
        (self.0 % (1 << ROW_BITS)) as usize
    }
}

impl<'a> Sighting<'a> {
    /// One that comes from no file, and so has no name or day.
    pub fn new(facility: &'a str, state: usize, elapsed: usize, horizon: Option<usize>) -> Self {
        Self { facility, name: "", state, elapsed, day: None, horizon, offset: 0 }
    }

    /// Refuses one that is past a portfolio's limits.
    #[inline(always)]
    pub fn check(&self) -> Result<(), ModelError> {
        let Self { facility, name, elapsed, .. } = *self;
        if elapsed > MAX_ELAPSED {
            let cause = format!("{elapsed} periods have elapsed, and the limit is {MAX_ELAPSED}");
            return Err(ModelError::new(
                Place::Start,
                cause,
                "check the figure, or use a longer period",
            ));
        }
        if facility.is_empty() || facility.len().max(name.len()) > MAX_TEXT {
            let cause = if facility.is_empty() {
                "the facility is blank"
            } else {
                "the facility's name is too long"
            };
            return Err(ModelError::new(
                Place::Start,
                cause,
                format!("name it in 1 to {MAX_TEXT} bytes"),
            ));
        }
        Ok(())
    }
}

impl Part {
    /// A part with space for `rows` sightings and no columns, if a part can hold that many.
    pub fn with_capacity(rows: usize) -> Option<Self> {
        (rows <= 1 << ROW_BITS).then(|| Self {
            labels: Vec::with_capacity(rows),
            offsets: Vec::with_capacity(rows),
            hashes: Vec::with_capacity(rows),
            states: Vec::with_capacity(rows),
            elapsed: Vec::with_capacity(rows),
            ..Self::default()
        })
    }

    /// The last of `parts`, after adding one with space for `rows` if it is full.
    #[inline]
    pub fn with_room<'a>(
        parts: &'a mut Vec<Self>,
        overrides: &Overrides,
        rows: usize,
    ) -> &'a mut Self {
        if parts.last().is_none_or(|part| part.len() == 1 << ROW_BITS) {
            let rows = rows.min(1 << ROW_BITS);
            let column = |_| Column::Floats(Vec::with_capacity(rows));
            parts.push(Self {
                places: Vec::with_capacity(rows),
                columns: overrides.parameters.iter().map(column).collect(),
                ..Self::with_capacity(rows).unwrap_or_default()
            });
        }
        let last = parts.len() - 1;
        &mut parts[last]
    }

    #[inline(always)]
    pub fn push(
        &mut self,
        overrides: &Overrides,
        sighting: &Sighting,
        values: &Values,
    ) -> Result<(), ModelError> {
        sighting.check()?;
        self.places.push(overrides.admit(values)?);
        let row = self.len();
        self.columns.iter_mut().zip(&values.floats).for_each(|(column, &float)| column.push(float));
        if !values.long.is_empty() {
            self.long
                .extend(values.long.iter().map(|(column, exact)| ((row, *column), exact.clone())));
        }
        self.push_sighting(sighting);
        if self.is_fleeting(overrides, row) {
            self.fleeting.push(row);
        }
        Ok(())
    }

    /// Adds a sighting that has been checked, without its numbers.
    #[inline(always)]
    pub fn push_sighting(&mut self, sighting: &Sighting) {
        let Sighting { facility, name, state, elapsed, day, horizon, offset } = *sighting;
        let (row, state) = (self.len(), state as u8);
        let names = Names::new(facility, name, &mut self.text);
        self.labels.push(Label { names, elapsed: elapsed as u16, state, kept: true });
        let mut hasher = foldhash::quality::FixedState::default().build_hasher();
        hasher.write(facility.as_bytes());
        self.hashes.push(hasher.finish() as u32);
        self.offsets.push(offset as u32);
        self.states.push(state);
        self.elapsed.push(elapsed as u16);
        push_optional(&mut self.days, row, day, Default::default());
        let waits_left = horizon.map(|last| last.saturating_sub(elapsed + 1) as u32);
        push_optional(&mut self.waits_left, row, waits_left, u32::MAX);
    }

    /// Gives the sightings their numbers, if floats alone show that all of those are valid.
    pub fn with_numbers(mut self, overrides: &Overrides, numbers: Decimals) -> Option<Self> {
        self.places = vectorized(
            #[inline(always)]
            || overrides.admit_all(&numbers, self.len()),
        )?;
        self.columns = numbers.columns;
        if !overrides.all_can_stay(&self.columns) {
            self.fleeting =
                (0..self.len()).filter(|&row| self.is_fleeting(overrides, row)).collect();
        }
        Some(self)
    }

    #[inline(always)]
    fn is_fleeting(&self, overrides: &Overrides, row: usize) -> bool {
        !overrides.can_stay(self.states[row].into(), &self.columns, row) && self.elapsed[row] > 0
    }

    /// Refuses a row whose facility could not have gone that long without an event.
    pub fn require_belief(&self, overrides: &Overrides, row: usize) -> Result<(), ModelError> {
        let (state, elapsed) = (usize::from(self.states[row]), self.elapsed[row] as usize);
        if self.fleeting.binary_search(&row).is_err()
            || self.model(overrides, row).last_belief(elapsed + 1) > elapsed
        {
            return Ok(());
        }
        let state = quoted(&overrides.model.states()[state]);
        let cause = format!(
            "in the model, a facility in {state} cannot go {elapsed} periods without an event"
        );
        Err(ModelError::new(Place::Start, cause, "check the row, or the model"))
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn leave_out(&mut self, row: usize) {
        self.labels[row].kept = false;
    }

    pub fn is_kept(&self, row: usize) -> bool {
        self.labels[row].kept
    }

    /// The rows that stand for a facility.
    pub fn kept(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&row| self.is_kept(row))
    }

    /// The facility's identifier and its name.
    #[inline]
    pub fn names(&self, row: usize) -> (&str, &str) {
        self.names_of(&self.labels[row])
    }

    #[inline(always)]
    pub(super) fn names_of<'a>(&'a self, label: &'a Label) -> (&'a str, &'a str) {
        label.names.get(&self.text)
    }

    /// The day on which the facility was seen, if that is known.
    #[inline(always)]
    pub fn day(&self, row: usize) -> Option<(i16, i8, i8)> {
        self.days.get(row).copied().filter(|&(_, month, _)| month > 0)
    }

    fn waits_left(&self, row: usize) -> u32 {
        self.waits_left.get(row).copied().unwrap_or(u32::MAX)
    }

    /// Reads both ends of a row's names, to bring them into the cache.
    #[inline]
    pub(super) fn touch(&self, label: &Label) -> u8 {
        label.names.touch(&self.text)
    }

    pub fn inputs(&self, row: usize) -> Inputs<'_> {
        let long = self.long.range((row, 0)..(row + 1, 0));
        Inputs {
            counts: [self.states[row].into(), self.elapsed[row].into(), self.waits_left(row)],
            floats: self.columns.iter().map(|column| column.get(row).to_bits()).collect(),
            long: long
                .map(|(&(_, column), number)| (column, number.numer(), number.denom()))
                .collect(),
        }
    }

    /// The facility's own model, from the day on which it was seen.
    pub(super) fn model(&self, overrides: &Overrides, row: usize) -> Model {
        let values =
            self.columns.iter().enumerate().map(|(at, column)| {
                overrides.exact(at, column.get(row), self.long.get(&(row, at)))
            });
        let waits_left = Some(self.waits_left(row)).filter(|&waits| waits != u32::MAX);
        let horizon = waits_left.map(|waits| usize::from(self.elapsed[row]) + waits as usize + 1);
        overrides.model_of(self.states[row].into(), values).ending_at(horizon)
    }

    pub(super) fn batch<'a>(&'a self, overrides: &'a Overrides) -> Batch<'a> {
        let Self { states, elapsed, waits_left, columns, places, .. } = self;
        Batch { layout: &overrides.layout, states, elapsed, waits_left, columns, places }
    }
}

/// Adds a row to a column that is either empty, if no row has a value, or complete.
#[inline(always)]
fn push_optional<T: Copy>(column: &mut Vec<T>, row: usize, value: Option<T>, absent: T) {
    if value.is_some() || !column.is_empty() {
        column.resize(row, absent);
        column.push(value.unwrap_or(absent));
    }
}
