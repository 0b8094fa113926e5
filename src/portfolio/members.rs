//! A portfolio, and adding facilities to it.

use num_rational::BigRational;

use super::attributes::Attributes;
use super::override_values::OverrideValues;
use super::overrides::Overrides;
use super::part::{Id, Part, Sighting};
use super::twins::Twins;
use super::visit_keys::VisitKey;
use crate::calendar::{Calendar, PeriodLength};
use crate::diagnostics::ErrorKind::Malformed;
use crate::diagnostics::unknown;
use crate::history::require_facility;
use crate::table::MAX_ROWS;
use crate::{Model, ModelError};

/// Facilities that follow one model, each last seen in some state, some periods ago.
#[derive(Debug)]
pub struct Portfolio {
    pub(super) overrides: Overrides,
    pub(super) parts: Vec<Part>,
    pub(super) calendar: Calendar,
    /// Whether its schedule has a column of names, and one of dates.
    pub(super) has_names: bool,
    pub(super) has_dates: bool,
    /// Sentences on the columns that gave facilities their own numbers.
    pub(super) own_numbers: Vec<String>,
    /// Those of the numbers that only a plan reads.
    pub(super) visit_keys: Vec<VisitKey>,
    pub(super) attributes: Attributes,
    pub(super) twins: Twins,
}

impl Portfolio {
    /// An empty portfolio. Each facility will have its own value for each of `keys`, which are keys
    /// of a model file such as `penalties.D` and `transitions.N.V`. It counts months, up to today.
    ///
    /// Facilities that are pushed are in no group. [`read_portfolio`](crate::formats::read_portfolio)
    /// applies a model's groups.
    pub fn new(model: &Model, keys: &[&str]) -> Result<Self, ModelError> {
        Self::dated(model, keys, None, PeriodLength::default())
    }

    /// The same, counting periods of this length up to a year, month and day, or to today.
    pub fn dated(
        model: &Model,
        keys: &[&str],
        as_of: Option<(i16, i8, i8)>,
        period: PeriodLength,
    ) -> Result<Self, ModelError> {
        let (known, parameters): (Vec<_>, Vec<_>) = model.parameters().into_iter().unzip();
        let find = |&key: &&str| match known.iter().position(|known| known == key) {
            Some(at) => Ok(parameters[at]),
            None => Err(unknown(key, "a key of the model", &known)),
        };
        let overrides =
            Overrides::new(model, keys.iter().map(find).collect::<Result<_, _>>()?, false)?;
        Ok(Self::empty(overrides, Calendar::new(as_of, period)?))
    }

    pub(super) fn empty(overrides: Overrides, calendar: Calendar) -> Self {
        Self {
            overrides,
            parts: Vec::new(),
            calendar,
            has_names: false,
            has_dates: false,
            own_numbers: Vec::new(),
            visit_keys: Vec::new(),
            attributes: Attributes::default(),
            twins: Twins::default(),
        }
    }

    /// Adds a facility that was in `state` when seen, `elapsed` periods ago, with a value for each key.
    ///
    /// It starts from that state's row of the model's [`after`](Model::after).
    pub fn push(
        &mut self,
        facility: &str,
        state: &str,
        elapsed: usize,
        values: &[BigRational],
    ) -> Result<(), ModelError> {
        self.add(Sighting { facility, elapsed, ..Sighting::default() }, state, values)
    }

    /// The same for a facility with a `name`, which was seen on a year, month and day.
    pub fn push_dated(
        &mut self,
        facility: &str,
        name: &str,
        state: &str,
        seen: (i16, i8, i8),
        values: &[BigRational],
    ) -> Result<(), ModelError> {
        let seen = self.calendar.past_day(seen)?;
        let elapsed = self.calendar.periods_from(seen);
        self.add(
            Sighting { facility, name, elapsed, day: Some(seen), ..Sighting::default() },
            state,
            values,
        )?;
        self.has_names |= !name.is_empty();
        self.has_dates = true;
        Ok(())
    }

    fn add(
        &mut self,
        sighting: Sighting,
        state: &str,
        values: &[BigRational],
    ) -> Result<(), ModelError> {
        let states = self.overrides.model.states();
        let Some(state) = states.iter().position(|known| known == state) else {
            return Err(unknown(state, "a state", states).into());
        };
        let keys = self.overrides.parameters.len();
        if values.len() != keys {
            let cause = format!("there are {} values for {keys} keys", values.len());
            return Err(Malformed.because(cause, "give one value for each key").into());
        }
        require_facility(sighting.facility)?;
        self.append(
            Sighting { state, ..sighting },
            values.iter().map(OverrideValues::one).collect(),
        )
    }

    /// Adds a row to the last part, or to a new one, and fails if it is at fault.
    fn append(
        &mut self,
        sighting: Sighting,
        values: Vec<OverrideValues>,
    ) -> Result<(), ModelError> {
        if self.parts.last().is_none_or(|part| part.labels.len() >= MAX_ROWS) {
            self.parts.push(Part::default());
        }
        let last = self.parts.len() - 1;
        let horizon = self.overrides.model.horizon();
        let part = &mut self.parts[last];
        let first = part.labels.len();
        let mut faults = Vec::new();
        part.push(Sighting { horizon, ..sighting })?;
        part.fill(&self.overrides, values, &mut faults);
        faults.extend(part.drop_impossible(&self.overrides, first));
        faults.into_iter().next().map_or(Ok(()), |(_, problem)| Err(problem.into()))
    }

    /// How many facilities there are.
    pub fn len(&self) -> usize {
        self.parts.iter().map(|part| part.kept().count()).sum()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    pub(super) fn locate(&self, id: Id) -> (&Part, usize) {
        (&self.parts[id.part()], id.row())
    }

    /// A row's cells in the columns that are carried to the output.
    pub(super) fn attributes_of(&self, id: Id) -> &[String] {
        let (part, row) = self.locate(id);
        self.attributes.of_row(part, row)
    }

    /// Those of a row's group.
    #[inline(always)]
    pub(super) fn overrides_of(&self, id: Id) -> &Overrides {
        let (part, row) = self.locate(id);
        self.overrides.of(part.membership.group(row))
    }

    pub(super) fn identifier(&self, id: Id) -> &str {
        let (part, row) = self.locate(id);
        part.names(&part.labels[row]).0
    }
}
