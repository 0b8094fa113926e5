//! Whether two models say the same, in whatever order they list their states and events.

use indexmap::{IndexMap, IndexSet};
use itertools::Itertools;
use num_rational::BigRational;
use num_traits::Zero;

use super::{Model, Place};
use crate::scalar::{brief, whole};

type Facts = IndexMap<Place, BigRational>;

impl Model {
    /// The first thing that differs, in words, if anything does.
    pub(crate) fn difference_from(&self, other: &Self) -> Option<String> {
        self.difference_outside(&IndexSet::new(), other)
    }

    /// The places at which some of these models differ.
    pub(crate) fn places_that_vary(models: &[Self]) -> IndexSet<Place> {
        let Some((first, others)) = models.split_first() else { return IndexSet::new() };
        let first = first.facts();
        others
            .iter()
            .flat_map(|other| differences(&first, &other.facts()).cloned().collect_vec())
            .collect()
    }

    /// The first thing that differs, other than at some places.
    pub(crate) fn difference_outside(
        &self,
        places: &IndexSet<Place>,
        other: &Self,
    ) -> Option<String> {
        let ours = self.facts();
        let theirs = other.facts();
        let place = differences(&ours, &theirs).find(|&place| !places.contains(place))?;
        let [here, there] =
            [&ours, &theirs].map(|facts| facts.get(place).map_or_else(|| "none".to_owned(), brief));
        Some(format!("{place} is {here}, and not {there}"))
    }

    /// Every number that is not 0, by name.
    fn facts(&self) -> Facts {
        let numbers =
            self.parameters().into_iter().map(|(_, at)| (self.place(at), self.get(at).clone()));
        let start = self.states.iter().cloned().map(Place::StartOf).zip(self.start.iter().cloned());
        let horizon = self.horizon.map(|last| (Place::Horizon, whole(last)));
        let all = itertools::chain!(numbers, start, horizon, self.facts_of_visits());
        all.filter(|(_, number)| !number.is_zero()).collect()
    }

    fn facts_of_visits(&self) -> Vec<(Place, BigRational)> {
        let mut facts = vec![
            (Place::VisitCost, self.visit_cost().clone()),
            (Place::MinGap, whole(self.min_gap())),
        ];
        facts.extend(self.max_gap().map(|gap| (Place::MaxGap, whole(gap))));
        facts.extend(self.states.iter().cloned().map(Place::Harm).zip(self.harm()));
        for (found, row) in self.changed_by_visits() {
            let places = self.states.iter().map(|to| Place::After(found.clone(), to.clone()));
            facts.extend(places.zip(row.iter().cloned()));
        }
        facts
    }
}

fn differences<'a>(ours: &'a Facts, theirs: &'a Facts) -> impl Iterator<Item = &'a Place> {
    ours.keys().chain(theirs.keys()).filter(|&place| ours.get(place) != theirs.get(place))
}
