//! Numbers by their names: those of a whole model, or those that a group replaces.

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::{One, Signed};

use super::numbers::{Named, short_sum};
use super::remark::Remark;
use super::visits_builder::VisitsBuilder;
use super::{Interval, ModelError, Place};
use crate::diagnostics::ErrorKind::{BadValue, Malformed};
use crate::scalar::plain;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Description {
    pub(super) rows: IndexMap<String, Named>,
    pub(super) penalties: Named,
    pub(super) closure_penalty: Option<BigRational>,
    pub(super) closure_chances: Named,
    pub(super) start: Named,
    pub(super) visits: VisitsBuilder,
    pub(super) intervals: IndexMap<Place, Interval>,
    /// What each of a group's rows summed to, if they have been divided.
    pub(super) written_sums: Remark<BigRational>,
}

impl Description {
    /// Each state's row, as it was given.
    pub fn rows(&self) -> &IndexMap<String, Named> {
        &self.rows
    }

    /// Whether it gives a number for a place that an option can set.
    pub fn gives(&self, place: &Place) -> bool {
        match place {
            Place::Penalty(event) => self.penalties.contains_key(event),
            Place::Harm(state) => self.visits.harm.contains_key(state),
            Place::Start => !self.start.is_empty(),
            Place::VisitCost => self.visits.cost.is_some(),
            Place::MinGap => self.visits.min_gap.is_some(),
            Place::MaxGap => self.visits.max_gap.is_some(),
            _ => false,
        }
    }

    /// What it has in place of the chance or the penalty at a place.
    pub(super) fn replacement(&self, place: &Place) -> Option<BigRational> {
        match place {
            Place::Entry(from, to) => {
                Some(self.rows.get(from)?.get(to).cloned().unwrap_or_default())
            }
            Place::Penalty(event) => self.penalties.get(event).cloned(),
            _ => None,
        }
    }

    /// Forgets the interval of an event's penalty if it does not hold this one, and says whether it did.
    pub(super) fn drop_interval_without(&mut self, event: &str, penalty: &BigRational) -> bool {
        let place = Place::Penalty(event.to_owned());
        let is_outgrown = self.intervals.get(&place).is_some_and(|range| !range.holds(penalty));
        if is_outgrown {
            self.intervals.shift_remove(&place);
        }
        is_outgrown
    }

    /// Shrinks the moves of each row that leaves no room for these events, and gives those rows' names.
    pub(super) fn make_room_for(&mut self, events: &Named) -> Vec<String> {
        let mut changed = Vec::new();
        for (state, row) in &mut self.rows {
            let (ends, moves): (Vec<_>, Vec<_>) =
                row.iter_mut().partition(|(to, _)| events.contains_key(*to));
            let sum = |part: &[(&String, &mut BigRational)]| {
                short_sum(part.iter().map(|(_, chance)| &**chance))
            };
            let Some(risk) = sum(&ends) else { continue };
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

    /// A group needs no penalty of its own, if its model has one.
    pub(super) fn check_closure(&self, inherits_penalty: bool) -> Result<(), ModelError> {
        let has_penalty = inherits_penalty || self.closure_penalty.is_some();
        if !has_penalty && !self.closure_chances.is_empty() {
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
