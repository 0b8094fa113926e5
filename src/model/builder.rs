//! Describing a model by names, and checking the description.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::One;

use super::description::Description;
use super::group_check::check_groups;
use super::groups::Groups;
use super::numbers::NumberCheck;
use super::remark::Remark;
use super::{Interval, MAX_EVENTS, MAX_PERIOD, MAX_STATES, Model, ModelError, Place};
use crate::calendar::PeriodLength;
use crate::diagnostics::ErrorKind::{BadValue, Empty, Malformed, TooLarge};
use crate::diagnostics::quoted;

const MAX_NAME: usize = 200;

/// A model being described. Setting anything again replaces it; chances left out are 0.
///
/// ```
/// use tstar::{Model, scalar::parse_number as number};
///
/// let mut builder = Model::builder();
/// builder
///     .transition("sound", "sound", number("0.9")?)
///     .transition("sound", "worn", number("0.1")?)
///     .transition("worn", "worn", number("2/3")?)
///     .transition("worn", "failure", number("1/3")?)
///     .penalty("failure", number("20")?);
/// assert_eq!(builder.build()?.states(), ["sound", "worn"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ModelBuilder {
    pub(crate) own: Description,
    pub(super) groups: Groups,
    horizon: Option<usize>,
    pub(crate) period_length: Option<PeriodLength>,
    pub(crate) warnings: Vec<String>,
    normalize: bool,
}

impl Model {
    /// Starts an empty description of a model.
    pub fn builder() -> ModelBuilder {
        ModelBuilder::default()
    }

    /// A description of this model, to change and build again.
    pub fn to_builder(&self) -> ModelBuilder {
        ModelBuilder::describing(self)
    }
}

impl ModelBuilder {
    /// Sets the chance to go from a state to a state or an event. States take the order in which
    /// they first appear as `from`.
    pub fn transition(&mut self, from: &str, to: &str, chance: BigRational) -> &mut Self {
        self.own.rows.entry(from.to_owned()).or_default().insert(to.to_owned(), chance);
        self
    }

    /// Names an event, and sets its penalty.
    pub fn penalty(&mut self, event: &str, penalty: BigRational) -> &mut Self {
        self.own.penalties.insert(event.to_owned(), penalty);
        self
    }

    /// Lets an inspection close the facility, at this penalty.
    pub fn closure_penalty(&mut self, penalty: BigRational) -> &mut Self {
        self.own.closure_penalty = Some(penalty);
        self
    }

    /// Sets the chance that an inspection closes the facility in `state`.
    pub fn closure_chance(&mut self, state: &str, chance: BigRational) -> &mut Self {
        self.own.closure_chances.insert(state.to_owned(), chance);
        self
    }

    /// Sets the chance to start in `state`. If none is set, the model starts in its first state.
    pub fn start_chance(&mut self, state: &str, chance: BigRational) -> &mut Self {
        self.own.start.insert(state.to_owned(), chance);
        self
    }

    /// Starts in `state` for certain.
    pub fn start_in(&mut self, state: &str) -> &mut Self {
        self.own.start.clear();
        self.start_chance(state, BigRational::one())
    }

    /// Sets or removes the period by which the facility must be inspected.
    pub fn horizon(&mut self, horizon: Option<usize>) -> &mut Self {
        self.horizon = horizon;
        self
    }

    /// Sets the cost of one period in `state`.
    pub fn harm(&mut self, state: &str, harm: BigRational) -> &mut Self {
        self.own.visits.harm.insert(state.to_owned(), harm);
        self
    }

    /// Sets what a visit costs.
    pub fn visit_cost(&mut self, cost: BigRational) -> &mut Self {
        self.own.visits.cost = Some(cost);
        self
    }

    /// Sets the chance that a visit which finds one state leaves the facility in another. A state
    /// for which none is set stays as it was found.
    pub fn after(&mut self, found: &str, to: &str, chance: BigRational) -> &mut Self {
        self.own.visits.after.entry(found.to_owned()).or_default().insert(to.to_owned(), chance);
        self
    }

    /// Sets the fewest periods between two visits.
    pub fn min_gap(&mut self, periods: usize) -> &mut Self {
        self.own.visits.min_gap = Some(periods);
        self
    }

    /// Sets or removes the most periods between two visits.
    pub fn max_gap(&mut self, periods: Option<usize>) -> &mut Self {
        self.own.visits.max_gap = periods;
        self
    }

    /// Says that a chance is only known to lie in an interval, which must hold the chance itself.
    pub fn transition_interval(&mut self, from: &str, to: &str, interval: Interval) -> &mut Self {
        self.interval(Place::Entry(from.to_owned(), to.to_owned()), interval)
    }

    /// The same for an event's penalty.
    pub fn penalty_interval(&mut self, event: &str, interval: Interval) -> &mut Self {
        self.interval(Place::Penalty(event.to_owned()), interval)
    }

    /// Whether to divide each row by its sum, for rounded figures or counts.
    pub fn normalize(&mut self, normalize: bool) -> &mut Self {
        self.normalize = normalize;
        self
    }

    /// Checks the description, and makes the model.
    pub fn build(&self) -> Result<Model, ModelError> {
        self.check_names()?;
        self.check_horizon()?;
        let states: Vec<String> = self.own.rows.keys().cloned().collect();
        let events: Vec<String> = self.own.penalties.keys().cloned().collect();
        let mut numbers = NumberCheck::new();
        let penalties = numbers.vector(&self.own.penalties, &events, "an event", Place::Penalty)?;

        let targets = [states.as_slice(), &events].concat();
        let mut transitions = Vec::new();
        let mut event_chances = Vec::new();
        let mut sums = Vec::new();
        for (state, entries) in &self.own.rows {
            let entry = |to: String| Place::Entry(state.clone(), to);
            let row =
                numbers.vector(entries, &targets, "a state or an event with a penalty", entry)?;
            let place = Place::Row(state.clone());
            let (mut row, sum) = numbers.distribution(row, place, self.normalize)?;
            sums.push(sum);
            event_chances.push(row.split_off(states.len()));
            transitions.push(row);
        }

        let mut start = numbers.vector(&self.own.start, &states, "a state", Place::StartOf)?;
        if self.own.start.is_empty() {
            start[0] = BigRational::one();
        }
        let closure_penalty = self.own.closure_penalty.clone().unwrap_or_default();
        numbers.admit(&closure_penalty, || Place::ClosurePenalty)?;
        let closure_chances =
            numbers.vector(&self.own.closure_chances, &states, "a state", Place::Closure)?;
        self.own.check_closure(false)?;
        let visits = self.own.visits.build(&states, &events, &mut numbers)?;
        let mut model = Model {
            start: numbers.distribution(start, Place::Start, false)?.0,
            states,
            events,
            transitions,
            event_chances,
            penalties,
            has_closure: self.own.closure_penalty.is_some(),
            closure_penalty,
            closure_chances,
            horizon: self.horizon,
            visits,
            period_length: self.period_length,
            intervals: IndexMap::new(),
            groups: None,
            written_sums: Remark(sums),
            warnings: Remark(self.warnings.clone()),
        };
        for (place, interval) in &self.own.intervals {
            let parameter = model.admit_interval(place, interval, None, &mut numbers)?;
            model.intervals.insert(parameter, interval.clone());
        }
        model.groups = check_groups(&self.groups, &model, &numbers, self.normalize)?.map(Arc::new);
        Ok(model)
    }

    pub(crate) fn interval(&mut self, place: Place, interval: Interval) -> &mut Self {
        self.own.intervals.insert(place, interval);
        self
    }

    /// Forgets each interval of a penalty that the model's own is outside, and says whether it did.
    pub(crate) fn drop_outgrown_interval(&mut self, event: &str) -> bool {
        let Some(penalty) = self.own.penalties.get(event).cloned() else { return false };
        let mut has_dropped = self.own.drop_interval_without(event, &penalty);
        for group in self.groups.all.values_mut() {
            if !group.penalties.contains_key(event) {
                has_dropped |= group.drop_interval_without(event, &penalty);
            }
        }
        has_dropped
    }

    /// Shrinks the moves of each row in which they sum to 1 without its events, and forgets their
    /// intervals. It gives those rows' names.
    pub(crate) fn make_room_for_events(&mut self) -> Vec<String> {
        let events = self.own.penalties.clone();
        let all = std::iter::once(&mut self.own).chain(self.groups.all.values_mut());
        all.flat_map(|numbers| numbers.make_room_for(&events)).unique().collect()
    }

    /// Names the column of a table that gives each facility's group.
    pub(crate) fn group_by(&mut self, column: &str) -> &mut Self {
        self.groups.by = Some(column.to_owned());
        self
    }

    /// Adds a group, which replaces these of the model's numbers.
    pub(crate) fn group(&mut self, name: &str, numbers: Description) -> &mut Self {
        self.groups.all.insert(name.to_owned(), numbers);
        self
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = (&String, &Description)> {
        self.groups.all.iter()
    }

    /// Names a state whose row has no entries yet.
    pub(crate) fn state(&mut self, name: &str) -> &mut Self {
        self.own.rows.entry(name.to_owned()).or_default();
        self
    }

    /// Begins a row of `after`, which has no entries yet.
    pub(crate) fn after_row(&mut self, found: &str) -> &mut Self {
        self.own.visits.after.entry(found.to_owned()).or_default();
        self
    }

    /// Whether `name` has a penalty, or is where some row leads without being a state.
    pub(crate) fn mentions_event(&self, name: &str) -> bool {
        let is_target = || self.own.rows.values().any(|row| row.contains_key(name));
        self.own.penalties.contains_key(name) || (!self.own.rows.contains_key(name) && is_target())
    }

    pub(crate) fn event_names(&self) -> impl Iterator<Item = &String> {
        self.own.penalties.keys()
    }

    pub(crate) fn state_names(&self) -> impl Iterator<Item = &String> {
        self.own.rows.keys()
    }

    fn describing(model: &Model) -> Self {
        Self {
            own: model.description(),
            groups: model.groups.as_deref().cloned().unwrap_or_default(),
            horizon: model.horizon,
            period_length: model.period_length,
            warnings: model.warnings().to_vec(),
            normalize: false,
        }
    }

    fn check_names(&self) -> Result<(), ModelError> {
        if self.own.rows.is_empty() {
            let remedy =
                "give it a row of transitions for each state; `tstar init` prints an example";
            return Err(Place::Transitions.has(Empty.because("the model has no states", remedy)));
        }
        for (place, count, most, kind) in [
            (Place::Transitions, self.own.rows.len(), MAX_STATES, "states"),
            (Place::Penalties, self.own.penalties.len(), MAX_EVENTS, "events"),
        ] {
            if count > most {
                let cause = format!("the model has {count} {kind}, and the limit is {most}");
                return Err(place.has(TooLarge.because(cause, format!("merge some {kind}"))));
            }
        }
        let states = self.own.rows.keys().map(|name| (name, Place::Row(name.clone())));
        let events = self.own.penalties.keys().map(|name| (name, Place::Penalty(name.clone())));
        for (name, place) in states.chain(events) {
            let too_long = name.chars().count() > MAX_NAME;
            if name.trim().is_empty() || too_long || name.contains(char::is_control) {
                let remedy = format!("use 1 to {MAX_NAME} printable characters");
                let cause = format!("{} cannot be a name", quoted(name));
                return Err(place.has(BadValue.because(cause, remedy)));
            }
        }
        match self.own.rows.keys().find(|name| self.own.penalties.contains_key(*name)) {
            Some(name) => Err(Place::Row(name.clone()).has(Malformed.because(
                format!("{} has both a row and a penalty", quoted(name)),
                "an event ends the game and has no row: remove one of the two",
            ))),
            None => Ok(()),
        }
    }

    fn check_horizon(&self) -> Result<(), ModelError> {
        match self.horizon {
            Some(horizon) if !(1..=MAX_PERIOD).contains(&horizon) => {
                Err(Self::bad_horizon(horizon))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn bad_horizon(horizon: impl std::fmt::Display) -> ModelError {
        Place::Horizon.has(BadValue.because(
            format!("the horizon is {horizon}, and must be a whole number from 1 to {MAX_PERIOD}"),
            "leave it out to consider every period",
        ))
    }
}
