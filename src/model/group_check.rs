//! Checking groups against their model, in time that grows only with what they replace.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use super::description::Description;
use super::groups::Groups;
use super::limits::MAX_GROUPS;
use super::numbers::{Named, NumberCheck};
use super::visits_builder::{VisitsBuilder, refuse_events};
use super::{Model, ModelError, Place};
use crate::diagnostics::ErrorKind::{BadValue, Empty, Malformed, TooLarge};
use crate::diagnostics::unknown;

/// The names that may stand in some place, in the model's order.
struct Known<'a> {
    names: IndexSet<&'a String>,
    kind: &'static str,
}

struct Vocabulary<'a> {
    states: Known<'a>,
    events: Known<'a>,
    targets: Known<'a>,
}

struct GroupCheck<'a> {
    model: &'a Model,
    known: &'a Vocabulary<'a>,
    numbers: NumberCheck,
    normalize: bool,
}

/// The groups, if there are any, with their numbers in the model's order. `numbers` has admitted
/// the model's own.
pub(super) fn check_groups(
    groups: &Groups,
    model: &Model,
    numbers: &NumberCheck,
    normalize: bool,
) -> Result<Option<Groups>, ModelError> {
    check_names(groups)?;
    if groups.all.is_empty() {
        return Ok(None);
    }
    let known = &Vocabulary::of(model);
    let mut all = IndexMap::new();
    for (name, group) in &groups.all {
        let mut check = GroupCheck { model, known, numbers: numbers.clone(), normalize };
        all.insert(name.clone(), check.group(group).map_err(|error| error.in_group(name))?);
    }
    Ok(Some(Groups { by: groups.by.clone(), all }))
}

fn check_names(groups: &Groups) -> Result<(), ModelError> {
    let count = groups.all.len();
    if count > MAX_GROUPS {
        let cause = format!("the model has {count} groups, and the limit is {MAX_GROUPS}");
        return Err(Place::Groups.has(TooLarge.because(cause, "merge some groups")));
    }
    if count == 0 && groups.by.is_some() {
        let remedy = "add a table [groups.NAME] for each group, or remove the key";
        let problem = Empty.because("the model has `group_by`, but no groups", remedy);
        return Err(Place::GroupBy.has(problem));
    }
    let Some(blank) = groups.all.keys().find(|name| name.trim().is_empty()) else { return Ok(()) };
    let remedy = "name it; a facility whose group is blank has the model's own numbers";
    Err(Place::Group(blank.clone()).has(BadValue.because("a group's name is blank", remedy)))
}

impl<'a> Vocabulary<'a> {
    fn of(model: &'a Model) -> Self {
        let targets = model.states.iter().chain(&model.events);
        Self {
            states: Known { names: model.states.iter().collect(), kind: "a state of the model" },
            events: Known { names: model.events.iter().collect(), kind: "an event of the model" },
            targets: Known { names: targets.collect(), kind: "a state or an event of the model" },
        }
    }
}

impl Known<'_> {
    /// The entries in the order of these names, among which each must be.
    fn sort<'e, T>(
        &self,
        entries: &'e IndexMap<String, T>,
        place: impl Fn(String) -> Place,
    ) -> Result<Vec<(&'e String, &'e T)>, ModelError> {
        if let Some(name) = entries.keys().find(|name| !self.names.contains(name)) {
            return Err(place(name.clone()).has(unknown(name, self.kind, &self.names)));
        }
        Ok(entries.iter().sorted_by_key(|(name, _)| self.names.get_index_of(name)).collect())
    }
}

impl GroupCheck<'_> {
    fn group(&mut self, given: &Description) -> Result<Description, ModelError> {
        let Vocabulary { states, events, targets } = self.known;
        let mut group = Description::default();
        for (at, (state, entries)) in states.sort(&given.rows, Place::Row)?.into_iter().enumerate()
        {
            let row = self.named(entries, targets, |to| Place::Entry(state.clone(), to))?;
            let (row, sum) = self.distribution(row, Place::Row(state.clone()), self.normalize)?;
            group.rows.insert(state.clone(), row);
            // A group that is checked again remembers how it was first written.
            group.written_sums.0.push(given.written_sums.0.get(at).cloned().unwrap_or(sum));
        }
        group.penalties = self.named(&given.penalties, events, Place::Penalty)?;
        group.closure_penalty = self.single(&given.closure_penalty, Place::ClosurePenalty)?;
        group.closure_chances = self.named(&given.closure_chances, states, Place::Closure)?;
        self.check_closure(&group)?;
        if !given.start.is_empty() {
            let start = self.named(&given.start, states, Place::StartOf)?;
            group.start = self.distribution(start, Place::Start, false)?.0;
        }
        group.visits = self.visits(&given.visits)?;
        let mut intervals = Vec::new();
        for (place, interval) in &given.intervals {
            let own = group.replacement(place);
            let parameter = self.model.admit_interval(place, interval, own, &mut self.numbers)?;
            intervals.push((parameter, (place.clone(), interval.clone())));
        }
        intervals.sort_by_key(|&(parameter, _)| parameter);
        group.intervals = intervals.into_iter().map(|(_, entry)| entry).collect();
        Ok(group)
    }

    fn visits(&mut self, given: &VisitsBuilder) -> Result<VisitsBuilder, ModelError> {
        let states = &self.known.states;
        given.checked_gaps(self.model.visits.gaps)?;
        for (found, entries) in &given.after {
            refuse_events(found, entries, &self.model.events)?;
        }
        let mut after = IndexMap::new();
        for (found, entries) in states.sort(&given.after, Place::AfterRow)? {
            let row = self.named(entries, states, |to| Place::After(found.clone(), to))?;
            let (row, _) = self.distribution(row, Place::AfterRow(found.clone()), false)?;
            after.insert(found.clone(), row);
        }
        Ok(VisitsBuilder {
            cost: self.single(&given.cost, Place::VisitCost)?,
            harm: self.named(&given.harm, states, Place::Harm)?,
            after,
            min_gap: given.min_gap,
            max_gap: given.max_gap,
        })
    }

    fn check_closure(&self, group: &Description) -> Result<(), ModelError> {
        let has_chances = self.model.has_closure || !group.closure_chances.is_empty();
        if group.closure_penalty.is_some() && !has_chances {
            let cause = "a closure has a penalty, but no inspection can close the facility";
            let remedy = "give `inspection.closure` too; what a visit itself costs is `cost`";
            return Err(Place::ClosurePenalty.has(Malformed.because(cause, remedy)));
        }
        group.check_closure(self.model.has_closure)
    }

    fn single(
        &mut self,
        number: &Option<BigRational>,
        place: Place,
    ) -> Result<Option<BigRational>, ModelError> {
        if let Some(number) = number {
            self.numbers.admit(number, || place.clone())?;
        }
        Ok(number.clone())
    }

    fn named(
        &mut self,
        entries: &Named,
        known: &Known,
        place: impl Fn(String) -> Place,
    ) -> Result<Named, ModelError> {
        let mut named = Named::new();
        for (name, number) in known.sort(entries, &place)? {
            self.numbers.admit(number, || place(name.clone()))?;
            named.insert(name.clone(), number.clone());
        }
        Ok(named)
    }

    /// The chances that are not 0, and what they summed to.
    fn distribution(
        &mut self,
        chances: Named,
        place: Place,
        normalize: bool,
    ) -> Result<(Named, BigRational), ModelError> {
        let (names, chances): (Vec<_>, Vec<_>) =
            chances.into_iter().filter(|(_, chance)| !chance.is_zero()).unzip();
        let (chances, sum) = self.numbers.distribution(chances, place, normalize)?;
        Ok((names.into_iter().zip(chances).collect(), sum))
    }
}
