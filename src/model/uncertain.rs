//! A model's intervals: looking them up, and checking new ones.

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::One;

use super::numbers::NumberCheck;
use super::{Interval, Model, ModelError, Parameter, Place};
use crate::diagnostics::ErrorKind::BadValue;
use crate::diagnostics::{Problem, unknown};
use crate::scalar::{Scalar, brief};

impl Model {
    /// The interval of the chance to go from a state to a state or an event, if it has one.
    pub fn transition_interval(&self, from: &str, to: &str) -> Option<&Interval> {
        self.intervals.get(&self.chance_named(from, to).ok()?)
    }

    /// The interval of an event's penalty, if it has one.
    pub fn penalty_interval(&self, event: &str) -> Option<&Interval> {
        self.intervals.get(&self.penalty_named(event).ok()?)
    }

    /// Each interval, with the place of its number, in the order of a model file.
    pub(crate) fn intervals(&self) -> impl Iterator<Item = (Place, &Interval)> {
        let mut intervals: Vec<_> = self.intervals.iter().collect();
        intervals.sort_by_key(|&(parameter, _)| parameter);
        intervals.into_iter().map(|(&parameter, interval)| (self.place(parameter), interval))
    }

    pub(crate) fn without_intervals(&self) -> Self {
        Self { intervals: IndexMap::new(), ..self.clone() }
    }

    /// Sets or removes an interval, which the caller knows to hold its number.
    pub(crate) fn set_interval(&mut self, parameter: Parameter, interval: Option<Interval>) {
        match interval {
            Some(interval) => self.intervals.insert(parameter, interval),
            None => self.intervals.swap_remove(&parameter),
        };
    }

    /// Checks the interval of the number at a place, and says which that is. A group may have a
    /// `replacement` for the number.
    pub(super) fn admit_interval(
        &self,
        place: &Place,
        interval: &Interval,
        replacement: Option<BigRational>,
        numbers: &mut NumberCheck,
    ) -> Result<Parameter, ModelError> {
        let of_interval = || Place::Interval(Box::new(place.clone()));
        for end in [&interval.low, &interval.high] {
            numbers.admit(end, of_interval)?;
        }
        let blame = |problem| of_interval().has(problem);
        let parameter = self.number_with_interval(place).map_err(blame)?;
        let own = replacement.as_ref().unwrap_or(self.get(parameter));
        self.check_interval(parameter, own, interval).map_err(blame)?;
        Ok(parameter)
    }

    /// The number at a place, which must be one that can have an interval.
    pub(super) fn number_with_interval(&self, place: &Place) -> Result<Parameter, Box<Problem>> {
        match place {
            Place::Entry(from, to) => self.chance_named(from, to),
            Place::Penalty(event) => self.penalty_named(event),
            _ => Err(BadValue.because(format!("{place} cannot have an interval"), "remove it")),
        }
    }

    fn check_interval(
        &self,
        parameter: Parameter,
        own: &BigRational,
        interval: &Interval,
    ) -> Result<(), Box<Problem>> {
        let Interval { low, high } = interval;
        let place = self.place(parameter);
        let is_chance = matches!(parameter, Parameter::Chance(..));
        let (fault, remedy) = if low.compare(high).is_gt() {
            ("runs backwards".to_owned(), "put the lower end first")
        } else if is_chance && high.compare(&BigRational::one()).is_gt() {
            ("goes above 1".to_owned(), "write chances such as 0.06 or \"6%\"")
        } else if !interval.holds(own) {
            (
                format!("does not hold the model's own {}", brief(own)),
                "widen it, or correct the number",
            )
        } else {
            return Ok(());
        };
        let cause = format!("the interval of {place}, {interval}, {fault}");
        Err(BadValue.because(cause, remedy))
    }

    fn chance_named(&self, from: &str, to: &str) -> Result<Parameter, Box<Problem>> {
        let targets = self.states.iter().chain(&self.events);
        Ok(Parameter::Chance(
            position(self.states.iter(), from, "a state")?,
            position(targets, to, "a state or an event")?,
        ))
    }

    fn penalty_named(&self, event: &str) -> Result<Parameter, Box<Problem>> {
        position(self.events.iter(), event, "an event").map(Parameter::Penalty)
    }
}

fn position<'a>(
    names: impl Iterator<Item = &'a String> + Clone,
    name: &str,
    kind: &str,
) -> Result<usize, Box<Problem>> {
    names.clone().position(|known| known == name).ok_or_else(|| unknown(name, kind, names))
}
