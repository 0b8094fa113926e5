//! A portfolio's rows, by columns, in parts that threads fill and score independently.

use std::collections::BTreeMap;
use std::hash::BuildHasher;

use num_rational::BigRational;

use super::overrides::Overrides;
use super::values::Values;
use crate::fast::Batch;
use crate::model::{Place, quoted};
use crate::{Model, ModelError};

/// Half of the periods that the engine examines, which leaves it the rest to look ahead.
const MAX_ELAPSED: usize = 50_000;
const MAX_TEXT: usize = 1000;
const ROW_BITS: u32 = 16;

/// A row of a portfolio: its part, and its place there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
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

/// What ranking reads of a row out of order, kept together for the cache's sake.
#[derive(Clone, Copy)]
pub(crate) struct Label {
    start: u32,
    lengths: [u16; 2],
    pub day: (i16, i8, i8),
    pub elapsed: u16,
    pub state: u8,
    kept: bool,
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
    elapsed: Vec<u32>,
    waits_left: Vec<u32>,
    pub(super) places: Vec<u8>,
    columns: Vec<Vec<f64>>,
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

impl Part {
    /// The last of `parts`, after adding one with space for `rows` if it is full.
    #[inline]
    pub fn with_room<'a>(
        parts: &'a mut Vec<Self>,
        overrides: &Overrides,
        rows: usize,
    ) -> &'a mut Self {
        if parts.last().is_none_or(|part| part.len() == 1 << ROW_BITS) {
            let rows = rows.min(1 << ROW_BITS);
            parts.push(Self {
                labels: Vec::with_capacity(rows),
                text: String::with_capacity(8 * rows),
                offsets: Vec::with_capacity(rows),
                hashes: Vec::with_capacity(rows),
                states: Vec::with_capacity(rows),
                elapsed: Vec::with_capacity(rows),
                waits_left: Vec::with_capacity(rows),
                places: Vec::with_capacity(rows),
                columns: overrides.parameters.iter().map(|_| Vec::with_capacity(rows)).collect(),
                ..Self::default()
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
        let Sighting { facility, name, state, elapsed, day, horizon, offset } = *sighting;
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
        self.places.push(overrides.admit(values)?);
        let row = self.len();
        self.columns.iter_mut().zip(&values.floats).for_each(|(column, &float)| column.push(float));
        if !values.long.is_empty() {
            self.long
                .extend(values.long.iter().map(|(column, exact)| ((row, *column), exact.clone())));
        }
        if elapsed > 0 && !overrides.can_stay(state, values) {
            self.fleeting.push(row);
        }
        let (start, lengths) = (self.text.len() as u32, [facility.len() as u16, name.len() as u16]);
        self.labels.push(Label {
            start,
            lengths,
            day: day.unwrap_or_default(),
            elapsed: elapsed as u16,
            state: state as u8,
            kept: true,
        });
        self.text.push_str(facility);
        self.text.push_str(name);
        self.hashes.push(foldhash::quality::FixedState::default().hash_one(facility) as u32);
        self.offsets.push(offset as u32);
        self.states.push(state as u8);
        self.elapsed.push(elapsed as u32);
        self.waits_left
            .push(horizon.map_or(u32::MAX, |last| last.saturating_sub(elapsed + 1) as u32));
        Ok(())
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
        let Label { start, lengths: [facility, name], .. } = self.labels[row];
        self.text[start as usize..][..usize::from(facility + name)].split_at(facility.into())
    }

    /// Reads a byte of a row's names, to bring them into the cache.
    #[inline]
    pub(super) fn touch(&self, label: &Label) -> u8 {
        self.text.as_bytes()[label.start as usize]
    }

    pub fn inputs(&self, row: usize) -> Inputs<'_> {
        let long = self.long.range((row, 0)..(row + 1, 0));
        Inputs {
            counts: [self.states[row].into(), self.elapsed[row], self.waits_left[row]],
            floats: self.columns.iter().map(|column| column[row].to_bits()).collect(),
            long: long
                .map(|(&(_, column), number)| (column, number.numer(), number.denom()))
                .collect(),
        }
    }

    /// The facility's own model, from the day on which it was seen.
    pub(super) fn model(&self, overrides: &Overrides, row: usize) -> Model {
        let values = self
            .columns
            .iter()
            .enumerate()
            .map(|(at, column)| overrides.exact(at, column[row], self.long.get(&(row, at))));
        let waits_left = Some(self.waits_left[row]).filter(|&waits| waits != u32::MAX);
        let horizon = waits_left.map(|waits| (self.elapsed[row] + waits + 1) as usize);
        overrides.model_of(self.states[row].into(), values).ending_at(horizon)
    }

    pub(super) fn batch<'a>(&'a self, overrides: &'a Overrides) -> Batch<'a> {
        let Self { states, elapsed, waits_left, columns, places, .. } = self;
        Batch { layout: &overrides.layout, states, elapsed, waits_left, columns, places }
    }
}
