//! Checking what a description says of visits that repeat.

use std::collections::BTreeMap;
use std::fmt::Display;

use indexmap::IndexMap;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::limits::MAX_GAP;
use super::numbers::{Named, NumberCheck};
use super::visits::{GapLimits, Visits};
use super::{ModelError, Place};
use crate::diagnostics::ErrorKind::{BadValue, UnknownName};
use crate::diagnostics::{quoted, unknown};

/// [`Visits`] by names, and not yet checked.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct VisitsBuilder {
    pub cost: Option<BigRational>,
    pub harm: Named,
    pub after: IndexMap<String, Named>,
    pub min_gap: Option<usize>,
    pub max_gap: Option<usize>,
}

impl VisitsBuilder {
    pub fn describing(visits: &Visits, states: &[String]) -> Self {
        let harm = visits.harm.iter().map(|(&state, harm)| (states[state].clone(), harm.clone()));
        let by_name = |row: &[BigRational]| states.iter().cloned().zip(row.to_vec()).collect();
        let after = visits.after.iter().map(|(&found, row)| (states[found].clone(), by_name(row)));
        Self {
            cost: Some(visits.cost.clone()).filter(|cost| !cost.is_zero()),
            harm: harm.collect(),
            after: after.collect(),
            min_gap: Some(visits.gaps.min).filter(|&min| min != GapLimits::default().min),
            max_gap: visits.gaps.max,
        }
    }

    pub fn build(
        &self,
        states: &[String],
        events: &[String],
        numbers: &mut NumberCheck,
    ) -> Result<Visits, ModelError> {
        let gaps = self.checked_gaps(GapLimits::default())?;
        let cost = self.cost.clone().unwrap_or_default();
        numbers.admit(&cost, || Place::VisitCost)?;
        let mut harm = BTreeMap::new();
        // Most models have none, and searches build very many.
        if !self.harm.is_empty() {
            let all = numbers.vector(&self.harm, states, "a state", Place::Harm)?;
            harm.extend(all.into_iter().enumerate().filter(|(_, harm)| !harm.is_zero()));
        }
        let mut after = BTreeMap::new();
        for (name, entries) in &self.after {
            refuse_events(name, entries, events)?;
            let place = Place::AfterRow(name.clone());
            let Some(found) = states.iter().position(|state| state == name) else {
                return Err(place.has(unknown(name, "a state", states)));
            };
            let entry = |to: String| Place::After(name.clone(), to);
            let row = numbers.vector(entries, states, "a state", entry)?;
            let (row, _) = numbers.distribution(row, place, false)?;
            if !row[found].is_one() {
                after.insert(found, row);
            }
        }
        Ok(Visits { cost, harm, after, gaps })
    }

    /// The keys of a model file under which it says something.
    pub fn keys(&self) -> impl Iterator<Item = &'static str> + use<> {
        let keys = [
            ("harm", self.harm.values().any(|harm| !harm.is_zero())),
            ("cost", self.cost.as_ref().is_some_and(|cost| !cost.is_zero())),
            ("after", !self.after.is_empty()),
            ("min_gap", self.min_gap.is_some_and(|min| min != GapLimits::default().min)),
            ("max_gap", self.max_gap.is_some()),
        ];
        keys.into_iter().filter(|&(_, is_set)| is_set).map(|(key, _)| key)
    }

    /// Its limits on gaps, with the `usual` one for each that it does not give.
    pub fn gaps(&self, usual: GapLimits) -> GapLimits {
        GapLimits { min: self.min_gap.unwrap_or(usual.min), max: self.max_gap.or(usual.max) }
    }

    pub fn checked_gaps(&self, usual: GapLimits) -> Result<GapLimits, ModelError> {
        let GapLimits { min, max } = self.gaps(usual);
        for (place, gap) in [(Place::MinGap, Some(min)), (Place::MaxGap, max)] {
            if let Some(gap) = gap.filter(|gap| !(1..=MAX_GAP).contains(gap)) {
                return Err(bad_gap(place, gap));
            }
        }
        let given = if self.min_gap.is_some() { Place::MinGap } else { Place::MaxGap };
        match max.filter(|&max| max < min) {
            Some(max) => Err(given.has(BadValue.because(
                format!("`min_gap` is {min}, which is above the `max_gap` of {max}"),
                "lower the one, or raise the other",
            ))),
            None => Ok(GapLimits { min, max }),
        }
    }
}

/// That a limit on gaps is not a number of periods that a gap can be.
pub(crate) fn bad_gap(place: Place, gap: impl Display) -> ModelError {
    let cause = format!("{place} is {gap}, and must be a whole number from 1 to {MAX_GAP}");
    place.has(BadValue.because(cause, "count it in periods, or leave it out for no limit"))
}

pub(super) fn refuse_events(
    found: &String,
    row: &Named,
    events: &[String],
) -> Result<(), ModelError> {
    if events.contains(found) {
        let cause = format!("`after` has a row for {}, which is an event", quoted(found));
        let remedy = "remove it: [start] says where a facility is after an event";
        return Err(Place::AfterRow(found.clone()).has(UnknownName.because(cause, remedy)));
    }
    let Some(event) = row.keys().find(|to| events.contains(to)) else { return Ok(()) };
    let row = Place::AfterRow(found.clone());
    let cause = format!("{row} names {}, which is an event", quoted(event));
    let remedy = "a visit leaves the facility in a state: give that chance to one. \
                  For a visit that closes it, use `closure`";
    Err(Place::After(found.clone(), event.clone()).has(UnknownName.because(cause, remedy)))
}
