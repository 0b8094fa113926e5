//! Visits that repeat, from their definition, with none of the product's arithmetic.
//!
//! A rule makes a semi-Markov chain. Its nodes are the results (each state found, then an event),
//! and then each state of a facility that is left alone until its next event. The fuzzer uses this too.

use itertools::Itertools;
use num_bigint::BigInt;
use num_traits::{One, Zero};
use tstar::policy::Gap;
use tstar::{BigRational as Q, Model};

/// Where each figure is in a list of them. The events follow.
pub const HARM: usize = 0;
pub const COST_OF_VISITS: usize = 1;
pub const VISITS: usize = 2;

/// What is expected between one node and the next.
#[derive(Clone)]
pub struct Stretch {
    pub figures: Vec<Q>,
    pub length: Q,
    /// The chance of each node.
    pub next: Vec<Q>,
}

pub fn cost(figures: &[Q]) -> Q {
    &figures[HARM] + &figures[COST_OF_VISITS]
}

pub fn dot(left: &[Q], right: &[Q]) -> Q {
    left.iter().zip(right).filter(|(a, _)| !a.is_zero()).map(|(a, b)| a * b).sum()
}

/// Σ_i weights_i rows_i.
pub fn mixed(weights: &[Q], rows: &[Vec<Q>]) -> Vec<Q> {
    let column = |at: usize| rows.iter().map(|row| row[at].clone()).collect_vec();
    (0..rows[0].len()).map(|at| dot(weights, &column(at))).collect()
}

/// β, by result.
pub fn beginnings(model: &Model) -> Vec<Vec<Q>> {
    [model.after(), vec![model.start().to_vec()]].concat()
}

/// ℓ, by state.
pub fn losses(model: &Model) -> Vec<Q> {
    let rows = model.harm().into_iter().zip(model.event_chances());
    rows.map(|(harm, chances)| harm + dot(chances, model.penalties())).collect()
}

/// a, by state.
pub fn charges(model: &Model) -> Vec<Q> {
    let charge = |chance| model.visit_cost() + model.closure_penalty() * chance;
    model.closure_chances().iter().map(charge).collect()
}

pub fn last_gap(model: &Model) -> Option<usize> {
    model.max_gap().into_iter().chain(model.horizon().map(|horizon| horizon - 1)).min()
}

/// The shortest gaps that the model allows, up to so many, and `never` if it allows that.
pub fn first_gaps(model: &Model, count: usize) -> Vec<Gap> {
    let last = last_gap(model);
    let gaps = (model.min_gap()..=last.unwrap_or(usize::MAX)).take(count).map(Gap::Periods);
    gaps.chain(last.is_none().then_some(Gap::Never)).collect()
}

fn cleared(numbers: &[Q]) -> (Vec<BigInt>, BigInt) {
    let scale: BigInt = numbers.iter().map(Q::denom).unique().product();
    (numbers.iter().map(|number| (number * &scale).to_integer()).collect(), scale)
}

/// Σ_(u<k) x_u and x_k. Whole numbers keep a long gap affordable.
fn walk(model: &Model, beginning: &[Q], gap: usize) -> (Vec<Q>, Vec<Q>) {
    let states = beginning.len();
    let (moves, step_scale) = cleared(&model.transitions().concat());
    let (mut mass, mut scale) = cleared(beginning);
    let mut spent = vec![BigInt::zero(); states];
    for _ in 0..gap {
        spent = spent.iter().zip(&mass).map(|(sum, x)| (sum + x) * &step_scale).collect();
        mass = (0..states)
            .map(|to| (0..states).map(|from| &mass[from] * &moves[from * states + to]).sum())
            .collect();
        scale *= &step_scale;
    }
    let scaled = |whole: Vec<BigInt>| whole.into_iter().map(|x| Q::new(x, scale.clone())).collect();
    (scaled(spent), scaled(mass))
}

/// So long is spent in each state. Then, but for an event, the facility is found or left in a state.
fn stretch(model: &Model, spent: &[Q], found: &[Q], left: &[Q]) -> Stretch {
    let events = mixed(spent, model.event_chances());
    let next = [found, &[events.iter().sum()], left].concat();
    let figures = [dot(spent, &losses(model)), dot(found, &charges(model)), found.iter().sum()];
    Stretch { figures: [&figures, &events[..]].concat(), length: spent.iter().sum(), next }
}

pub fn after_result(model: &Model, result: usize, gap: Gap) -> Stretch {
    let beginning = &beginnings(model)[result];
    let none = vec![Q::zero(); beginning.len()];
    match gap {
        Gap::Never => stretch(model, &none, &none, beginning),
        Gap::Periods(gap) => {
            let (spent, found) = walk(model, beginning, gap);
            stretch(model, &spent, &found, &none)
        }
    }
}

/// One period in each state, with no visit.
fn left_alone(model: &Model) -> Vec<Stretch> {
    let none = vec![Q::zero(); model.states().len()];
    let period = |(state, moves): (usize, &Vec<Q>)| {
        let mut spent = none.clone();
        spent[state] = Q::one();
        stretch(model, &spent, &none, moves)
    };
    model.transitions().iter().enumerate().map(period).collect()
}

/// Solves a square system, whose right-hand sides are in the further columns of its rows.
pub fn solve(mut rows: Vec<Vec<Q>>) -> Vec<Vec<Q>> {
    let size = rows.len();
    for at in 0..size {
        let pivot = (at..size).find(|&row| !rows[row][at].is_zero()).expect("it is regular");
        rows.swap(at, pivot);
        let unit_row = rows[at].iter().map(|x| x / &rows[at][at]).collect_vec();
        for row in rows.iter_mut().filter(|row| !row[at].is_zero()) {
            let factor = row[at].clone();
            let changed = row.iter_mut().zip(&unit_row).filter(|(_, y)| !y.is_zero());
            changed.for_each(|(x, y)| *x -= y * &factor);
        }
        rows[at] = unit_row;
    }
    rows.into_iter().map(|row| row[size..].to_vec()).collect()
}

/// An entry of I − P.
pub fn identity_less(chance: &Q, is_diagonal: bool) -> Q {
    if is_diagonal { Q::one() - chance } else { -chance }
}

/// The chain that a rule makes.
pub struct Chain(Vec<Stretch>);

impl Chain {
    /// `gaps` are by result.
    pub fn of(model: &Model, gaps: &[Gap]) -> Self {
        let results = (0..).zip(gaps).map(|(result, &gap)| after_result(model, result, gap));
        Self(results.chain(left_alone(model)).collect())
    }

    /// The nodes that this one leads to, with itself, in order.
    fn ahead(&self, from: usize) -> Vec<usize> {
        let mut seen = vec![from];
        let mut done = 0;
        while let Some(&node) = seen.get(done) {
            let onward = self.0[node].next.iter().positions(|chance| !chance.is_zero());
            seen = seen.into_iter().chain(onward).unique().collect();
            done += 1;
        }
        seen.into_iter().sorted().collect()
    }

    fn results(&self) -> usize {
        self.0.len().div_ceil(2)
    }

    /// The nodes that some result leads to.
    fn nodes(&self) -> Vec<usize> {
        (0..self.results()).flat_map(|result| self.ahead(result)).sorted().dedup().collect()
    }

    pub fn closed_classes(&self) -> Vec<Vec<usize>> {
        let ahead = (0..self.0.len()).map(|node| self.ahead(node)).collect_vec();
        let is_closed = |class: &Vec<usize>| class.iter().all(|&node| ahead[node] == *class);
        self.nodes()
            .into_iter()
            .map(|node| ahead[node].clone())
            .filter(is_closed)
            .unique()
            .collect()
    }

    /// The figures for one period, from the stationary weights that make the mean length 1.
    fn rates_in(&self, class: &[usize]) -> Vec<Q> {
        let balance = |&to: &usize| {
            let entries =
                class.iter().map(|&from| identity_less(&self.0[from].next[to], from == to));
            entries.chain([Q::zero()]).collect_vec()
        };
        let lengths = class.iter().map(|&node| self.0[node].length.clone()).chain([Q::one()]);
        let equations = class[1..].iter().map(balance).chain([lengths.collect()]);
        let figures = class.iter().map(|&node| self.0[node].figures.clone()).collect_vec();
        mixed(&solve(equations.collect()).concat(), &figures)
    }

    /// The expected figures for one period in the long run, from each result.
    pub fn rates(&self) -> Vec<Vec<Q>> {
        let classes = self.closed_classes();
        let rates = classes.iter().map(|class| self.rates_in(class)).collect_vec();
        if let [only] = &rates[..] {
            return vec![only.clone(); self.results()];
        }
        let nodes = self.nodes();
        let equation = |&from: &usize| match classes.iter().position(|class| class.contains(&from))
        {
            Some(class) => {
                let unit = nodes.iter().map(|&to| identity_less(&Q::zero(), from == to));
                unit.chain(rates[class].clone()).collect()
            }
            None => {
                let row = nodes.iter().map(|&to| identity_less(&self.0[from].next[to], from == to));
                row.chain(rates[0].iter().map(|_| Q::zero())).collect()
            }
        };
        solve(nodes.iter().map(equation).collect())[..self.results()].to_vec()
    }

    /// The cost of a period, from each result.
    pub fn costs(&self) -> Vec<Q> {
        self.rates().iter().map(|rates| cost(rates)).collect()
    }

    /// g, and by node what the future costs beyond g a period, until an event. That must be sure to
    /// come, from every node.
    pub fn relative_costs(&self) -> Option<(Q, Vec<Q>)> {
        let event = self.results() - 1;
        let nodes = 0..self.0.len();
        if !nodes.clone().all(|node| self.ahead(node).contains(&event)) {
            return None;
        }
        let rate = self.costs().swap_remove(event);
        let equation = |(from, stretch): (usize, &Stretch)| {
            let onward = |to: usize| if to == event { Q::zero() } else { stretch.next[to].clone() };
            let row = nodes.clone().map(|to| identity_less(&onward(to), from == to));
            row.chain([cost(&stretch.figures) - &rate * &stretch.length]).collect()
        };
        let relative = solve(self.0.iter().enumerate().map(equation).collect()).concat();
        Some((rate, relative))
    }
}

/// The chain of every rule that takes each result's stretch from its list of choices.
fn every_chain(model: &Model, choices: Vec<Vec<Stretch>>) -> impl Iterator<Item = Chain> {
    let alone = left_alone(model);
    let rules = choices.into_iter().multi_cartesian_product();
    rules.map(move |results| Chain([results, alone.clone()].concat()))
}

/// The stretch of each of these gaps, after each result.
pub fn choices(model: &Model, gaps: &[Gap]) -> Vec<Vec<Stretch>> {
    let after = |result| gaps.iter().map(|&gap| after_result(model, result, gap)).collect();
    (0..=model.states().len()).map(after).collect()
}

/// The least cost from each result, by trying every rule.
pub fn least_costs(model: &Model, choices: Vec<Vec<Stretch>>) -> Vec<Q> {
    let lesser = |a: Vec<Q>, b: Vec<Q>| a.into_iter().zip(b).map(|(a, b)| a.min(b)).collect();
    every_chain(model, choices).map(|chain| chain.costs()).reduce(lesser).expect("there is a rule")
}
