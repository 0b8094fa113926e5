//! A portfolio's rows, by columns, in parts that threads fill and score independently.

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::Zero;

use super::number::{Number, shortest_decimal};
use super::overrides::Overrides;
use crate::fast::{Batch, Parameter};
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
    states: Vec<u8>,
    elapsed: Vec<u32>,
    waits_left: Vec<u32>,
    pub(super) places: Vec<u8>,
    /// A value that is not in `long` is the model's own if its float is, and else a shortest decimal.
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
                offsets: Vec::with_capacity(rows),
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

    /// Adds a row. A value that is `None` is the model's own.
    #[inline]
    pub fn push(
        &mut self,
        overrides: &Overrides,
        sighting: &Sighting,
        values: &[Option<Number>],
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
        for (at, ((column, value), default)) in
            self.columns.iter_mut().zip(values).zip(&overrides.defaults).enumerate()
        {
            column.push(value.as_ref().unwrap_or(default).float());
            match (value, default) {
                (None, _) | (Some(Number::Decimal(..)), Number::Decimal(..)) => {}
                (Some(Number::Decimal(float, _)), _) if *float != default.float() => {}
                (Some(value), _) => drop(self.long.insert((row, at), value.exact())),
            }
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
        let stay = Parameter::Chance(state, state);
        let can_stay = match overrides.parameters.iter().position(|&parameter| parameter == stay) {
            Some(column) => self.columns[column][row] > 0.0,
            None => !overrides.model.get(stay).is_zero(),
        };
        if can_stay || elapsed == 0 || self.model(overrides, row).last_belief(elapsed + 1) > elapsed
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
        let value = |(at, (column, default)): (usize, (&Vec<f64>, &Number))| match self
            .long
            .get(&(row, at))
        {
            Some(long) => long.clone(),
            None if column[row] == default.float() => default.exact(),
            None => shortest_decimal(column[row]),
        };
        let values = self.columns.iter().zip(&overrides.defaults).enumerate().map(value);
        let waits_left = Some(self.waits_left[row]).filter(|&waits| waits != u32::MAX);
        let horizon = waits_left.map(|waits| (self.elapsed[row] + waits + 1) as usize);
        overrides.model_of(self.states[row].into(), values).ending_at(horizon)
    }

    pub(super) fn batch<'a>(&'a self, overrides: &'a Overrides) -> Batch<'a> {
        let Self { states, elapsed, waits_left, columns, places, .. } = self;
        Batch { layout: &overrides.layout, states, elapsed, waits_left, columns, places }
    }
}
