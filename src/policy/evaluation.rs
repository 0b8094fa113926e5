//! What a policy costs in the long run, exactly.
//!
//! Its results form a Markov chain, whose steps are cycles. A facility that is never to be visited
//! goes on a period at a time, so it adds one more *node* for each state. The chain is cut wherever
//! it enters an *anchor*: the first node of a closed class. What is left is sure to end, so the
//! expected totals until then solve linear equations. From an anchor they are one renewal's, and
//! their ratios to its length are that class's figures for a period.

use std::collections::BTreeMap;

use itertools::{Itertools, chain};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::cycle::Cycle;
use super::error::PolicyError;
use super::renewal::Renewal;
use super::routes::closed_classes;
use crate::engine::{Work, dot, linear_cost, solve_linear};
use crate::scalar::{Cleared, long};

// The places of a step's totals. The number of each event follows them.
const LENGTH: usize = 0;
const HARM: usize = 1;
const VISIT_COST: usize = 2;
const VISITS: usize = 3;
const FIRST_EVENT: usize = 4;

/// A policy's totals, from some results and all that they lead to.
pub(super) struct Evaluation {
    /// The closed classes of nodes.
    pub classes: Vec<Vec<usize>>,
    /// By node, the totals until an anchor is entered, over `denominator` times `unit`. With several
    /// classes, the chance of entering each one's anchor follows.
    totals: BTreeMap<usize, Vec<BigInt>>,
    denominator: BigInt,
    unit: BigInt,
    events: usize,
}

/// Long-run figures for one period.
#[derive(Clone, Debug)]
pub(super) struct Rates {
    pub cost: BigRational,
    pub harm: BigRational,
    pub visit_cost: BigRational,
    pub visits: BigRational,
    pub events: Vec<BigRational>,
}

/// g and h, over one denominator.
#[derive(Clone, Debug)]
pub(crate) struct RelativeCosts {
    /// g: the cost of a period.
    pub cost: BigInt,
    /// h: how much more the future costs after finding each state than after an event.
    pub by_state: Vec<BigInt>,
    pub denominator: BigInt,
}

/// What a period in each state, and a visit that finds it, add to the totals, over one `unit`.
struct Tariff {
    harm: Vec<BigInt>,
    visit_cost: Vec<BigInt>,
    events: Vec<Vec<BigInt>>,
    unit: BigInt,
}

/// One step from a node. Its chances are over `denominator`, and its totals over that times the unit.
struct Step {
    next: Vec<BigInt>,
    totals: Vec<BigInt>,
    denominator: BigInt,
}

impl Evaluation {
    pub fn of(
        renewal: &Renewal,
        cycles: &[Cycle],
        sources: &[usize],
        work: &mut Work,
    ) -> Result<Self, PolicyError> {
        let tariff = Tariff::of(renewal);
        let steps = steps_from(renewal, &tariff, cycles, sources);
        // The equations cost least with the shortest numbers first.
        let nodes = steps.keys().copied().sorted_by_key(|node| steps[node].denominator.bits());
        let nodes = nodes.collect_vec();
        let classes = closed_classes(&nodes, |node| steps[&node].successors().collect());
        let anchors = classes.iter().map(|class| class[0]).collect_vec();
        let rows = nodes.iter().map(|&node| steps[&node].equation(node, &nodes, &anchors));
        let rows = rows.collect_vec();
        if !work.spend(linear_cost(&rows)) {
            return Err(PolicyError::Undecided);
        }
        let solved = solve_linear(&rows);
        Ok(Self {
            classes,
            totals: nodes.into_iter().zip(solved.numerators).collect(),
            denominator: solved.denominator,
            unit: tariff.unit,
            events: tariff.events.len(),
        })
    }

    /// The cost of a period in one class. It is not in lowest terms.
    pub fn cost_in(&self, class: usize) -> BigRational {
        let totals = &self.totals[&self.classes[class][0]];
        BigRational::new_raw(cost_of(totals), totals[LENGTH].clone())
    }

    /// The figures of a facility that begins from a result, which is among those evaluated.
    pub fn rates_from(&self, result: usize) -> Rates {
        let rate = |total: &dyn Fn(&[BigInt]) -> BigInt| self.rate_from(result, total);
        let rate_of = |column: usize| rate(&|totals| totals[column].clone());
        Rates {
            cost: rate(&cost_of),
            harm: rate_of(HARM),
            visit_cost: rate_of(VISIT_COST),
            visits: rate_of(VISITS),
            events: (FIRST_EVENT..FIRST_EVENT + self.events).map(rate_of).collect(),
        }
    }

    /// g and h, if every class has the same cost. A result that was not evaluated has an h of 0.
    pub fn relative_costs(&self, event: usize) -> RelativeCosts {
        let (cost, length) = self.cost_in(0).into_raw();
        let excess = |result: usize| {
            let totals = self.totals.get(&result)?;
            Some(cost_of(totals) * &length - &cost * &totals[LENGTH])
        };
        let after_event = excess(event).unwrap_or_default();
        let by_state =
            (0..event).map(|state| excess(state).map_or_else(BigInt::zero, |h| h - &after_event));
        let scale = &self.denominator * &self.unit;
        let numerators = chain!(by_state, [&cost * &scale]).collect();
        let Cleared { numerators: mut by_state, denominator } =
            long::reduced(Cleared { numerators, denominator: &length * scale });
        RelativeCosts { cost: by_state.pop().unwrap_or_default(), by_state, denominator }
    }

    /// The mean over the classes of a total's rate, by the chance of ending in each.
    fn rate_from(&self, result: usize, total: &dyn Fn(&[BigInt]) -> BigInt) -> BigRational {
        let rate_in = |class: &Vec<usize>| {
            let totals = &self.totals[&class[0]];
            long::in_lowest_terms(total(totals), totals[LENGTH].clone())
        };
        if let [class] = &self.classes[..] {
            return rate_in(class);
        }
        let chances = &self.totals[&result][FIRST_EVENT + self.events..];
        let mut above = BigInt::zero();
        let mut below = BigInt::one();
        for (chance, rate) in chances.iter().zip(self.classes.iter().map(rate_in)) {
            above = above * rate.denom() + chance * rate.numer() * &below;
            below *= rate.denom();
        }
        long::in_lowest_terms(above, below * &self.denominator)
    }
}

impl RelativeCosts {
    /// g, in lowest terms.
    pub fn cost(&self) -> BigRational {
        long::in_lowest_terms(self.cost.clone(), self.denominator.clone())
    }
}

fn cost_of(totals: &[BigInt]) -> BigInt {
    &totals[HARM] + &totals[VISIT_COST]
}

/// The step from each of some results, and from every node that they lead to.
fn steps_from(
    renewal: &Renewal,
    tariff: &Tariff,
    cycles: &[Cycle],
    sources: &[usize],
) -> BTreeMap<usize, Step> {
    let mut steps = BTreeMap::new();
    let mut pending = sources.to_vec();
    while let Some(node) = pending.pop() {
        steps.entry(node).or_insert_with(|| {
            let step = match cycles.get(node) {
                Some(cycle) => tariff.step(cycle),
                None => tariff.step(&Cycle::unwatched(renewal, node - cycles.len())),
            };
            pending.extend(step.successors());
            step
        });
    }
    steps
}

impl Tariff {
    fn of(renewal: &Renewal) -> Self {
        let states = renewal.states();
        let chances = renewal.model.event_chances();
        let events = (0..renewal.model.events().len())
            .flat_map(|event| chances.iter().map(move |row| &row[event]));
        let all = Cleared::new(chain!(&renewal.period_costs, &renewal.visit_costs, events));
        let mut vectors = all.numerators.chunks(states).map(<[_]>::to_vec);
        Self {
            harm: vectors.next().unwrap_or_default(),
            visit_cost: vectors.next().unwrap_or_default(),
            events: vectors.collect(),
            unit: all.denominator,
        }
    }

    fn step(&self, cycle: &Cycle) -> Step {
        let count = |chances: &[BigInt]| chances.iter().sum::<BigInt>() * &self.unit;
        let mut totals = vec![BigInt::zero(); FIRST_EVENT];
        totals[LENGTH] = count(&cycle.time_in);
        totals[HARM] = dot(&cycle.time_in, &self.harm);
        totals[VISIT_COST] = dot(&cycle.found, &self.visit_cost);
        totals[VISITS] = count(&cycle.found);
        totals.extend(self.events.iter().map(|chances| dot(&cycle.time_in, chances)));
        let next = chain!(cycle.found.clone(), [cycle.cut_short()], cycle.abandoned.clone());
        Step { next: next.collect(), totals, denominator: cycle.denominator.clone() }
    }
}

impl Step {
    fn successors(&self) -> impl Iterator<Item = usize> {
        self.next.iter().positions(|chance| !chance.is_zero())
    }

    /// Its node's row of I − P, for the chain that is cut at the anchors, and then its right sides.
    fn equation(&self, own: usize, nodes: &[usize], anchors: &[usize]) -> Vec<BigInt> {
        let coefficient = |node: &usize| {
            let diagonal = if *node == own { self.denominator.clone() } else { BigInt::zero() };
            if anchors.contains(node) { diagonal } else { diagonal - &self.next[*node] }
        };
        let rivals = if anchors.len() > 1 { anchors } else { &[] };
        let entering = rivals.iter().map(|&anchor| self.next[anchor].clone());
        chain!(nodes.iter().map(coefficient), self.totals.clone(), entering).collect()
    }
}
