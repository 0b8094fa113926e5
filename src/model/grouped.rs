//! Making a group's whole model, and groups of whole models.

use std::sync::Arc;

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use super::description::Description;
use super::groups::Groups;
use super::numbers::Named;
use super::remark::Remark;
use super::visits_builder::VisitsBuilder;
use super::{Model, Parameter, Place};
use crate::diagnostics::spelling::find_name;
use crate::scalar::whole;

impl Model {
    /// The column of a table of facilities that gives each one's group, if the model names one.
    pub fn group_by(&self) -> Option<&str> {
        self.groups.as_ref()?.by.as_deref()
    }

    /// The names of its groups, each of which replaces some of its numbers.
    pub fn groups(&self) -> impl Iterator<Item = &str> {
        self.described_groups().map(|(name, _)| name.as_str())
    }

    /// A group's whole model, which has no groups itself.
    ///
    /// If no group has exactly this name, it may be another spelling of one, as a state's may:
    /// `Foreign` for `foreign`, or `2.0` for `2`.
    pub fn group(&self, name: &str) -> Option<Model> {
        self.described_group(name).map(|group| self.replaced_by(group))
    }

    /// The same for the group at a position among [`groups`](Self::groups).
    pub(crate) fn group_at(&self, position: usize) -> Model {
        let group = self.groups.as_ref().map(|groups| &groups.all[position]);
        group.map_or_else(|| self.clone(), |group| self.replaced_by(group))
    }

    /// The groups that a table's column can pick.
    pub(super) fn applied_groups(&self) -> impl Iterator<Item = &Description> {
        self.described_groups().map(|(_, group)| group).filter(|_| self.group_by().is_some())
    }

    /// Whether an inspection can close a facility in some group that a table's column can pick.
    pub(crate) fn has_closure_in_a_group(&self) -> bool {
        self.applied_groups().any(|group| group.closure_penalty.is_some())
    }

    pub(crate) fn has_groups(&self) -> bool {
        self.groups.is_some()
    }

    pub(crate) fn without_groups(&self) -> Model {
        Self { groups: None, ..self.clone() }
    }

    /// The same model with these groups, which have its states and events, in place of its own.
    ///
    /// Only their transitions, the intervals of those, and `after` are taken. Any other numbers are
    /// those that its group of that name had. No name may be blank.
    pub(crate) fn with_groups(self, by: &str, groups: Vec<(String, Model)>) -> Model {
        let describe = |(name, model): (String, Model)| {
            let earlier = self.described_group(&name).cloned().unwrap_or_default();
            (name, self.with_moves_of(&model, earlier))
        };
        let all: IndexMap<_, _> = groups.into_iter().map(describe).collect();
        let groups = (!all.is_empty()).then(|| Groups { by: Some(by.to_owned()), all });
        Self { groups: groups.map(Arc::new), ..self }
    }

    /// What its groups' rows summed to as they were written, one group after another.
    pub(crate) fn written_sums_of_groups(&self) -> impl Iterator<Item = &BigRational> {
        self.described_groups().flat_map(|(_, group)| &group.written_sums.0)
    }

    /// The same model, as if its groups' rows had been written with these sums.
    pub(crate) fn groups_written_with_sums(mut self, sums: Vec<BigRational>) -> Self {
        let groups = self.groups.iter_mut().flat_map(|it| Arc::make_mut(it).all.values_mut());
        for (kept, sum) in groups.flat_map(|group| &mut group.written_sums.0).zip(sums) {
            *kept = sum;
        }
        self
    }

    pub(super) fn described_groups(&self) -> impl Iterator<Item = (&String, &Description)> {
        self.groups.iter().flat_map(|groups| &groups.all)
    }

    /// Its own numbers by their names.
    pub(super) fn description(&self) -> Description {
        let targets = self.states.iter().chain(&self.events);
        let rows = self.transitions.iter().zip(&self.event_chances);
        let rows = rows.map(|(moves, ends)| named(targets.clone(), moves.iter().chain(ends)));
        let closable = if self.has_closure { self.states.as_slice() } else { &[] };
        Description {
            rows: self.states.iter().cloned().zip(rows).collect(),
            penalties: named(&self.events, &self.penalties),
            closure_penalty: self.has_closure.then(|| self.closure_penalty.clone()),
            closure_chances: named(closable, &self.closure_chances),
            start: named(&self.states, &self.start),
            visits: VisitsBuilder::describing(&self.visits, &self.states),
            intervals: self.intervals().map(|(place, range)| (place, range.clone())).collect(),
            written_sums: Remark::default(),
        }
    }

    fn described_group(&self, name: &str) -> Option<&Description> {
        let at = find_name(&self.groups().collect_vec(), name)?;
        Some(&self.groups.as_ref()?.all[at])
    }

    /// A group, with the moves of another model in place of those that it had.
    fn with_moves_of(&self, other: &Model, mut group: Description) -> Description {
        let Description { rows, intervals, .. } = other.description();
        group.written_sums = Remark(vec![whole(1); rows.len()]);
        group.rows = rows.into_iter().map(|(state, row)| (state, without_zeros(row))).collect();
        group.visits.after.clear();
        for (found, state) in self.states.iter().enumerate() {
            let row = other.after_finding(found);
            if row != self.after_finding(found) {
                group.visits.after.insert(state.clone(), without_zeros(named(&self.states, &row)));
            }
        }
        let is_of_move = |place: &Place| matches!(place, Place::Entry(..));
        let of_moves = intervals.into_iter().filter(|(place, _)| is_of_move(place));
        let of_penalties = group.intervals.into_iter().filter(|(place, _)| !is_of_move(place));
        group.intervals = of_moves.chain(of_penalties).collect();
        group
    }

    /// The group must have been checked against this model.
    fn replaced_by(&self, group: &Description) -> Model {
        let mut model = self.without_groups();
        let mut sums = self.written_sums();
        for ((state, row), sum) in self.by_state(&group.rows).zip(&group.written_sums.0) {
            model.transitions[state] = laid_out(row, &self.states);
            model.event_chances[state] = laid_out(row, &self.events);
            sums[state] = sum.clone();
        }
        for (event, penalty) in by_position(&group.penalties, &self.events) {
            model.penalties[event] = penalty.clone();
        }
        if let Some(penalty) = &group.closure_penalty {
            model.set(Parameter::ClosurePenalty, penalty.clone());
        }
        for (state, chance) in self.by_state(&group.closure_chances) {
            model.closure_chances[state] = chance.clone();
        }
        if !group.start.is_empty() {
            model.start = laid_out(&group.start, &self.states);
        }
        self.replace_visits(&group.visits, &mut model);
        model.intervals.retain(|&number, _| group.replacement(&self.place(number)).is_none());
        for (place, interval) in &group.intervals {
            let number = self.number_with_interval(place).ok();
            model.intervals.extend(number.map(|number| (number, interval.clone())));
        }
        model.written_with_sums(sums)
    }

    fn replace_visits(&self, visits: &VisitsBuilder, model: &mut Model) {
        if let Some(cost) = &visits.cost {
            model.set_visit_cost(cost.clone());
        }
        for (state, harm) in self.by_state(&visits.harm) {
            model.set_harm(state, harm.clone());
        }
        for (found, row) in self.by_state(&visits.after) {
            model.set_after(found, laid_out(row, &self.states));
        }
        model.set_gaps(visits.gaps(self.visits.gaps));
    }

    fn by_state<'a, T>(
        &'a self,
        entries: &'a IndexMap<String, T>,
    ) -> impl Iterator<Item = (usize, &'a T)> {
        by_position(entries, &self.states)
    }
}

fn named<'a>(
    names: impl IntoIterator<Item = &'a String>,
    numbers: impl IntoIterator<Item = &'a BigRational>,
) -> Named {
    names.into_iter().cloned().zip(numbers.into_iter().cloned()).collect()
}

fn without_zeros(numbers: Named) -> Named {
    numbers.into_iter().filter(|(_, number)| !number.is_zero()).collect()
}

/// The number of each name, or 0.
fn laid_out(numbers: &Named, names: &[String]) -> Vec<BigRational> {
    names.iter().map(|name| numbers.get(name).cloned().unwrap_or_default()).collect()
}

fn by_position<'a, T>(
    entries: &'a IndexMap<String, T>,
    names: &'a [String],
) -> impl Iterator<Item = (usize, &'a T)> {
    names.iter().enumerate().filter_map(|(at, name)| Some((at, entries.get(name)?)))
}

#[cfg(test)]
mod tests {
    use crate::formats::{parse_model, to_toml};

    #[test]
    fn fitted_groups_replace_the_moves_and_keep_the_other_numbers() {
        let earlier = parse_model(include_str!("../../tests/models/groups.toml")).unwrap();
        let moves = "transitions = { N = { N = 0.5, V = 0.5 }, V.O = 1, O.D = 1 }
                     intervals.transitions.N.V = [0.4, 0.6]";
        let fitted = parse_model(&format!("{moves}\npenalties.D = 99")).unwrap();
        let groups = ["foreign", "new"].map(|name| (name.to_owned(), fitted.clone()));
        let model = earlier.with_groups("area", groups.into());
        assert_eq!(model.group_by(), Some("area"));
        assert_eq!(Vec::from_iter(model.groups()), ["foreign", "new"]);
        for (name, cost) in [("foreign", 5), ("new", 2)] {
            let others = "penalties.D = 14\nintervals.penalties.D = [10, 20]\nharm.O = 1";
            let expected = parse_model(&format!("{moves}\n{others}\ninspection.cost = {cost}"));
            assert_eq!(model.group(name), Some(expected.unwrap()));
        }
        assert_eq!(parse_model(&to_toml(&model)).unwrap(), model);
    }
}
