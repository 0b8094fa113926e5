//! Facilities that share a capacity, from any source of choices. The fuzzer uses this too.

use itertools::Itertools;
use num_traits::Zero;
use tstar::plan::{Plan, PlanError, PlanOptions, Roster};
use tstar::policy::Gap;
use tstar::{BigRational as Q, Model};

use super::repeating::{Dice, ratio};
use super::visits::{Chain, VISITS, last_gap};

#[derive(Clone, Debug)]
pub struct Kind {
    pub model: Model,
    pub effort: Q,
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub kind: usize,
    /// The state that was found, and the periods since.
    pub last: Option<(usize, usize)>,
}

/// Each site is named by its place.
#[derive(Clone, Debug)]
pub struct Portfolio {
    pub kinds: Vec<Kind>,
    pub sites: Vec<Site>,
    pub capacity: Q,
}

impl Portfolio {
    /// So many sites, each within its limit on gaps. The capacity is the least that fits any one visit.
    pub fn of(kinds: Vec<Kind>, sites: usize, dice: &mut impl Dice) -> Self {
        let site = |at: usize| {
            let kind = at % kinds.len();
            let model = &kinds[kind].model;
            let state = dice.below(model.states().len());
            Site { kind, last: Some((state, dice.below(1 + last_gap(model).unwrap_or(12)))) }
        };
        let sites = (0..sites).map(site).collect();
        let capacity = kinds.iter().map(|kind| &kind.effort).max().unwrap().clone();
        Self { kinds, sites, capacity }
    }

    /// With this share of what the longest gaps need, rounded up to what visits can add up to.
    pub fn with_capacity_in_percent(mut self, percent: usize) -> Self {
        let wanted = self.effort_of_the_longest_gaps() * ratio(percent, 100);
        let unit =
            self.counted().map(|(kind, _)| kind.effort.clone()).reduce(common_measure).unwrap();
        self.capacity = (wanted.max(self.capacity) / &unit).ceil() * unit;
        self
    }

    fn effort_of_the_longest_gaps(&self) -> Q {
        let effort = |(kind, count): (&Kind, usize)| {
            let gap = last_gap(&kind.model).map_or(Gap::Never, Gap::Periods);
            let rates = Chain::of(&kind.model, &vec![gap; kind.model.states().len() + 1]).rates();
            let visits = rates.iter().map(|rates| &rates[VISITS]).max().unwrap();
            visits * &kind.effort * ratio(count, 1)
        };
        self.counted().map(effort).sum()
    }

    /// The kinds that have a site, and how many each has.
    pub fn counted(&self) -> impl Iterator<Item = (&Kind, usize)> {
        let counts = self.sites.iter().counts_by(|site| site.kind);
        counts.into_iter().sorted().map(|(kind, count)| (&self.kinds[kind], count))
    }

    /// The sites in this order. As in a table, each kind is met with its first site.
    pub fn roster(&self, order: impl Iterator<Item = usize>) -> Roster {
        let mut roster = Roster::new(&self.kinds[0].model, Some((2026, 1, 15))).unwrap();
        let mut ids = vec![None; self.kinds.len()];
        for at in order {
            let site = self.sites[at];
            let Kind { model, effort } = &self.kinds[site.kind];
            let id = ids[site.kind]
                .get_or_insert_with(|| roster.add_kind(model.clone(), effort.clone()).unwrap());
            let last = site.last.map(|(state, elapsed)| (model.states()[state].as_str(), elapsed));
            roster.add_site(&at.to_string(), *id, last).unwrap();
        }
        roster
    }

    pub fn options(&self, periods: usize, runs: usize) -> PlanOptions {
        let mut options = PlanOptions::with_capacity(self.capacity.clone());
        options.periods = Some(periods);
        options.runs = Some(runs);
        options
    }

    pub fn plan(&self, periods: usize, runs: usize) -> Result<Plan, PlanError> {
        Plan::new(self.roster(0..self.sites.len()), &self.options(periods, runs))
    }
}

fn common_measure(one: Q, other: Q) -> Q {
    if other.is_zero() { one } else { common_measure(other.clone(), one % other) }
}

pub fn with_surcharge(model: &Model, surcharge: &Q) -> Model {
    model.to_builder().visit_cost(model.visit_cost() + surcharge).build().unwrap()
}

pub fn with_gaps(model: &Model, min_gap: usize, max_gap: Option<usize>) -> Model {
    model.to_builder().min_gap(min_gap).max_gap(max_gap).build().unwrap()
}

/// Three states that mostly get worse, by about so many thousandths a period. A visit mends some.
pub fn degrading(pace: usize, has_events: bool, dice: &mut impl Dice) -> Model {
    let mut builder = Model::builder();
    let mut about = |quarters: usize| (pace * quarters * (2 + dice.below(5))).div_ceil(16);
    let events = usize::from(has_events);
    let rows = [
        [0, about(4), 0, 0],
        [about(1), 0, about(3), events * about(1)],
        [0, about(1), 0, events * about(5)],
    ];
    let names = ["NAI", "VAI", "OAI", "failure"];
    for (from, mut row) in rows.into_iter().enumerate() {
        row[from] = 1000 - row.iter().sum::<usize>();
        for (to, weight) in row.into_iter().enumerate().take(3 + events) {
            builder.transition(names[from], names[to], ratio(weight, 1000));
        }
    }
    if has_events {
        builder.penalty("failure", ratio(40 + dice.below(300), 1));
    }
    if !has_events || dice.one_in(3) {
        builder.harm("VAI", ratio(dice.below(4), 2)).harm("OAI", ratio(3 + dice.below(12), 1));
    }
    if dice.one_in(3) {
        builder.closure_penalty(ratio(1 + dice.below(10), 1));
        builder.closure_chance("OAI", ratio(1 + dice.below(3), 4));
    }
    let mended = ratio(5 + dice.below(5), 10);
    builder.after("VAI", "NAI", mended.clone()).after("VAI", "VAI", ratio(1, 1) - mended);
    for (to, tenths) in names.into_iter().zip(dice.among(&[[2, 5, 3], [6, 3, 1], [10, 0, 0]])) {
        builder.after("OAI", to, ratio(tenths, 10));
    }
    builder.visit_cost(ratio(dice.below(9), 2)).build().unwrap()
}

/// Kinds that degrade, each with one of these last gaps and efforts in turn.
pub fn degrading_kinds(
    count: usize,
    pace: usize,
    max_gaps: &[Option<usize>],
    efforts: &[Q],
    dice: &mut impl Dice,
) -> Vec<Kind> {
    let has_events = max_gaps.contains(&None) || !dice.one_in(3);
    let kind = |at: usize| {
        let max_gap = max_gaps[at % max_gaps.len()];
        let min_gap = dice.among(&[1, 1, 2, 3]).min(max_gap.unwrap_or(usize::MAX));
        let model = with_gaps(&degrading(pace, has_events, dice), min_gap, max_gap);
        Kind { model, effort: efforts[at % efforts.len()].clone() }
    };
    (0..count).map(kind).collect()
}

pub fn any_effort(dice: &mut impl Dice) -> Q {
    ratio(dice.among(&[2, 2, 2, 1, 3, 4]), 2)
}

/// Up to so many kinds with the same states, of the models that `draw` gives.
pub fn kinds_of<D: Dice>(most: usize, draw: impl Fn(&mut D) -> Model, dice: &mut D) -> Vec<Kind> {
    let models = (0..most).map(|_| draw(dice)).collect_vec();
    let alike = models.iter().filter(|model| model.states() == models[0].states());
    alike.map(|model| Kind { model: model.clone(), effort: any_effort(dice) }).collect()
}

/// Whether the capacity is what keeps the cost from falling.
pub fn is_tight(plan: &Plan) -> bool {
    !plan.price.is_zero()
}
