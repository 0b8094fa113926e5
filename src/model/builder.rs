//! Describing a model by names, and checking the description.

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::definition::Remark;
use super::numbers::{Named, NumberCheck, short_sum};
use super::visits_builder::VisitsBuilder;
use super::{Interval, MAX_EVENTS, MAX_PERIOD, MAX_STATES, Model, ModelError, Place};
use crate::calendar::PeriodLength;
use crate::diagnostics::ErrorKind::{BadValue, Empty, Malformed, TooLarge};
use crate::diagnostics::quoted;
use crate::scalar::plain;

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
    rows: IndexMap<String, Named>,
    penalties: Named,
    closure_penalty: Option<BigRational>,
    closure_chances: Named,
    start: Named,
    horizon: Option<usize>,
    visits: VisitsBuilder,
    pub(crate) period_length: Option<PeriodLength>,
    intervals: IndexMap<Place, Interval>,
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
        self.rows.entry(from.to_owned()).or_default().insert(to.to_owned(), chance);
        self
    }

    /// Names an event, and sets its penalty.
    pub fn penalty(&mut self, event: &str, penalty: BigRational) -> &mut Self {
        self.penalties.insert(event.to_owned(), penalty);
        self
    }

    /// Lets an inspection close the facility, at this penalty.
    pub fn closure_penalty(&mut self, penalty: BigRational) -> &mut Self {
        self.closure_penalty = Some(penalty);
        self
    }

    /// Sets the chance that an inspection closes the facility in `state`.
    pub fn closure_chance(&mut self, state: &str, chance: BigRational) -> &mut Self {
        self.closure_chances.insert(state.to_owned(), chance);
        self
    }

    /// Sets the chance to start in `state`. If none is set, the model starts in its first state.
    pub fn start_chance(&mut self, state: &str, chance: BigRational) -> &mut Self {
        self.start.insert(state.to_owned(), chance);
        self
    }

    /// Starts in `state` for certain.
    pub fn start_in(&mut self, state: &str) -> &mut Self {
        self.start.clear();
        self.start_chance(state, BigRational::one())
    }

    /// Sets or removes the period by which the facility must be inspected.
    pub fn horizon(&mut self, horizon: Option<usize>) -> &mut Self {
        self.horizon = horizon;
        self
    }

    /// Sets the cost of one period in `state`.
    pub fn harm(&mut self, state: &str, harm: BigRational) -> &mut Self {
        self.visits.harm.insert(state.to_owned(), harm);
        self
    }

    /// Sets what a visit costs.
    pub fn visit_cost(&mut self, cost: BigRational) -> &mut Self {
        self.visits.cost = cost;
        self
    }

    /// Sets the chance that a visit which finds one state leaves the facility in another. A state
    /// for which none is set stays as it was found.
    pub fn after(&mut self, found: &str, to: &str, chance: BigRational) -> &mut Self {
        self.visits.after.entry(found.to_owned()).or_default().insert(to.to_owned(), chance);
        self
    }

    /// Sets the fewest periods between two visits.
    pub fn min_gap(&mut self, periods: usize) -> &mut Self {
        self.visits.gaps.min = periods;
        self
    }

    /// Sets or removes the most periods between two visits.
    pub fn max_gap(&mut self, periods: Option<usize>) -> &mut Self {
        self.visits.gaps.max = periods;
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
        let states: Vec<String> = self.rows.keys().cloned().collect();
        let events: Vec<String> = self.penalties.keys().cloned().collect();
        let mut numbers = NumberCheck::new();
        let penalties = numbers.vector(&self.penalties, &events, "an event", Place::Penalty)?;

        let targets = [states.as_slice(), &events].concat();
        let mut transitions = Vec::new();
        let mut event_chances = Vec::new();
        let mut sums = Vec::new();
        for (state, entries) in &self.rows {
            let entry = |to: String| Place::Entry(state.clone(), to);
            let row =
                numbers.vector(entries, &targets, "a state or an event with a penalty", entry)?;
            let place = Place::Row(state.clone());
            let (mut row, sum) = numbers.distribution(row, place, self.normalize)?;
            sums.push(sum);
            event_chances.push(row.split_off(states.len()));
            transitions.push(row);
        }

        let mut start = numbers.vector(&self.start, &states, "a state", Place::StartOf)?;
        if self.start.is_empty() {
            start[0] = BigRational::one();
        }
        let closure_penalty = self.closure_penalty.clone().unwrap_or_default();
        numbers.admit(&closure_penalty, || Place::ClosurePenalty)?;
        let closure_chances =
            numbers.vector(&self.closure_chances, &states, "a state", Place::Closure)?;
        self.check_closure()?;
        let visits = self.visits.build(&states, &events, &mut numbers)?;
        let mut model = Model {
            start: numbers.distribution(start, Place::Start, false)?.0,
            states,
            events,
            transitions,
            event_chances,
            penalties,
            has_closure: self.closure_penalty.is_some(),
            closure_penalty,
            closure_chances,
            horizon: self.horizon,
            visits,
            period_length: self.period_length,
            intervals: IndexMap::new(),
            written_sums: Remark(sums),
            warnings: Remark(self.warnings.clone()),
        };
        for (place, interval) in &self.intervals {
            for end in [&interval.low, &interval.high] {
                numbers.admit(end, || Place::Interval(Box::new(place.clone())))?;
            }
            model.admit_interval(place, interval)?;
        }
        Ok(model)
    }

    pub(crate) fn interval(&mut self, place: Place, interval: Interval) -> &mut Self {
        self.intervals.insert(place, interval);
        self
    }

    /// Forgets the interval of a penalty if that is outside it, and says whether it did.
    pub(crate) fn drop_outgrown_interval(&mut self, event: &str) -> bool {
        let place = Place::Penalty(event.to_owned());
        let penalty = self.penalties.get(event);
        let pair = self.intervals.get(&place).zip(penalty);
        let is_outgrown = pair.is_some_and(|(interval, penalty)| !interval.holds(penalty));
        if is_outgrown {
            self.intervals.shift_remove(&place);
        }
        is_outgrown
    }

    /// Shrinks the moves of each row in which they sum to 1 without its events, and forgets their
    /// intervals. It gives those rows' names.
    pub(crate) fn make_room_for_events(&mut self) -> Vec<String> {
        let mut changed = Vec::new();
        for (state, row) in &mut self.rows {
            let (events, moves): (Vec<_>, Vec<_>) =
                row.iter_mut().partition(|(to, _)| self.penalties.contains_key(*to));
            let sum = |part: &[(&String, &mut BigRational)]| {
                short_sum(part.iter().map(|(_, chance)| &**chance))
            };
            let Some(risk) = sum(&events) else { continue };
            let Some(rest) = sum(&moves) else { continue };
            let room = BigRational::one() - &risk;
            if rest.is_one() && risk.is_positive() && room.is_positive() {
                for (to, chance) in moves {
                    *chance *= &room;
                    self.intervals.swap_remove(&Place::Entry(state.clone(), to.clone()));
                }
                changed.push(state.clone());
            }
        }
        changed
    }

    /// Names a state whose row has no entries yet.
    pub(crate) fn state(&mut self, name: &str) -> &mut Self {
        self.rows.entry(name.to_owned()).or_default();
        self
    }

    /// Begins a row of `after`, which has no entries yet.
    pub(crate) fn after_row(&mut self, found: &str) -> &mut Self {
        self.visits.after.entry(found.to_owned()).or_default();
        self
    }

    /// Whether `name` has a penalty, or is where some row leads without being a state.
    pub(crate) fn mentions_event(&self, name: &str) -> bool {
        let is_target = || self.rows.values().any(|row| row.contains_key(name));
        self.penalties.contains_key(name) || (!self.rows.contains_key(name) && is_target())
    }

    /// Each state's row, as it was given.
    pub(crate) fn rows(&self) -> impl Iterator<Item = impl Iterator<Item = &BigRational>> {
        self.rows.values().map(IndexMap::values)
    }

    pub(crate) fn event_names(&self) -> impl Iterator<Item = &String> {
        self.penalties.keys()
    }

    pub(crate) fn state_names(&self) -> impl Iterator<Item = &String> {
        self.rows.keys()
    }

    fn describing(model: &Model) -> Self {
        fn named<'a>(
            names: impl IntoIterator<Item = &'a String>,
            numbers: impl IntoIterator<Item = &'a BigRational>,
        ) -> Named {
            names.into_iter().cloned().zip(numbers.into_iter().cloned()).collect()
        }
        let targets = model.states.iter().chain(&model.events);
        let rows = model.transitions.iter().zip(&model.event_chances);
        let rows = rows.map(|(moves, ends)| named(targets.clone(), moves.iter().chain(ends)));
        let closable = if model.has_closure { model.states.as_slice() } else { &[] };
        Self {
            rows: model.states.iter().cloned().zip(rows).collect(),
            penalties: named(&model.events, &model.penalties),
            closure_penalty: model.has_closure.then(|| model.closure_penalty.clone()),
            closure_chances: named(closable, &model.closure_chances),
            start: named(&model.states, &model.start),
            horizon: model.horizon,
            visits: VisitsBuilder::describing(&model.visits, &model.states),
            period_length: model.period_length,
            intervals: model
                .intervals()
                .map(|(place, interval)| (place, interval.clone()))
                .collect(),
            warnings: model.warnings().to_vec(),
            normalize: false,
        }
    }

    fn check_names(&self) -> Result<(), ModelError> {
        if self.rows.is_empty() {
            let remedy =
                "give it a row of transitions for each state; `tstar init` prints an example";
            return Err(Place::Transitions.has(Empty.because("the model has no states", remedy)));
        }
        for (place, count, most, kind) in [
            (Place::Transitions, self.rows.len(), MAX_STATES, "states"),
            (Place::Penalties, self.penalties.len(), MAX_EVENTS, "events"),
        ] {
            if count > most {
                let cause = format!("the model has {count} {kind}, and the limit is {most}");
                return Err(place.has(TooLarge.because(cause, format!("merge some {kind}"))));
            }
        }
        let states = self.rows.keys().map(|name| (name, Place::Row(name.clone())));
        let events = self.penalties.keys().map(|name| (name, Place::Penalty(name.clone())));
        for (name, place) in states.chain(events) {
            let too_long = name.chars().count() > MAX_NAME;
            if name.trim().is_empty() || too_long || name.contains(char::is_control) {
                let remedy = format!("use 1 to {MAX_NAME} printable characters");
                let cause = format!("{} cannot be a name", quoted(name));
                return Err(place.has(BadValue.because(cause, remedy)));
            }
        }
        match self.rows.keys().find(|name| self.penalties.contains_key(*name)) {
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

    fn check_closure(&self) -> Result<(), ModelError> {
        if self.closure_penalty.is_none() && !self.closure_chances.is_empty() {
            let cause = "an inspection can close the facility, but that has no penalty";
            return Err(Place::ClosurePenalty
                .has(Malformed.because(cause, "give the inspection a penalty")));
        }
        match self.closure_chances.iter().find(|(_, chance)| chance.numer() > chance.denom()) {
            Some((state, chance)) => {
                let place = Place::Closure(state.clone());
                let cause = format!("{place} is {}, which is more than 1", plain(chance));
                Err(place.has(BadValue.because(cause, "write a chance such as 0.3 or \"30%\"")))
            }
            None => Ok(()),
        }
    }
}
