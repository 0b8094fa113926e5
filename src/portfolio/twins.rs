//! Facilities of different groups whose scores must tie.
//!
//! Groups often differ only in rows that a facility cannot reach from where it was left, or in
//! numbers that a ranking does not use. Such ties are seen here, so the engine need not prove each.

use std::collections::HashMap;

use indexmap::IndexSet;
use itertools::{Itertools, chain};
use num_bigint::BigInt;
use num_rational::BigRational;

use super::membership::Group;
use super::overrides::Overrides;
use crate::scalar::whole;

/// A group, and a state in which one of its facilities was seen.
pub(super) type Seen = (Group, u8);

/// For each group by its number, and each state, the first such pair with the same future.
#[derive(Debug, Default)]
pub(super) struct Twins(Vec<Vec<Seen>>);

/// All of a model that a facility's score depends on. Each list of numbers is named by its place
/// in a [`Lists`].
#[derive(PartialEq, Eq, Hash)]
struct Future {
    start: usize,
    penalties: usize,
    /// Each state that it can reach, with that state's chances.
    rows: Vec<(usize, usize)>,
}

/// The distinct lists of numbers, by numerator and denominator. A fraction's own `==` recurses.
#[derive(Default)]
struct Lists(IndexSet<Vec<(BigInt, BigInt)>>);

impl Twins {
    /// Among the groups that have been used.
    pub fn find(overrides: &Overrides) -> Self {
        let mut lists = Lists::default();
        let mut firsts = HashMap::new();
        let mut twins = Vec::new();
        for (group, own) in overrides.used() {
            crate::diagnostics::interrupt::poll();
            let futures = futures(own, &mut lists).into_iter().zip(0..);
            let first = |(future, state)| *firsts.entry(future).or_insert((group, state));
            twins.resize(group.number(), Vec::new());
            twins.push(futures.map(first).collect());
        }
        Self(twins)
    }

    /// There is none where no groups are applied.
    #[inline(always)]
    pub fn first(&self, (group, state): Seen) -> Option<Seen> {
        Some(self.0.get(group.number())?[usize::from(state)])
    }
}

impl Lists {
    fn place_of<'a>(&mut self, numbers: impl IntoIterator<Item = &'a BigRational>) -> usize {
        let list = numbers.into_iter().map(|number| number.clone().into_raw()).collect();
        self.0.insert_full(list).0
    }
}

/// One for each state in which a facility may have been seen.
fn futures(Overrides { model, parameters, .. }: &Overrides, lists: &mut Lists) -> Vec<Future> {
    let states = 0..model.states().len();
    let penalties = lists.place_of(chain(model.penalties(), [model.closure_penalty()]));
    let chances = |state: usize| {
        let row = model.row(state).map(|entry| model.get(entry));
        lists.place_of(row.chain([&model.closure_chances()[state]]))
    };
    let rows = states.clone().map(chances).collect_vec();
    // A facility's own chances may open moves that its group lacks.
    let mut widest = model.clone();
    parameters.iter().for_each(|&parameter| widest.set(parameter, whole(1)));
    let future = |found: usize| {
        let ahead = widest.reachable_from(model.states_after(found));
        Future {
            start: lists.place_of(&model.after_finding(found)),
            penalties,
            rows: ahead.into_iter().map(|state| (state, rows[state])).collect(),
        }
    };
    states.map(future).collect()
}
