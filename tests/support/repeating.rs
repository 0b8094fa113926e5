//! Models of visits that repeat, from any source of choices: a seed, or a fuzzer's bytes.

use itertools::Itertools;
use tstar::{BigRational as Q, Model, ModelBuilder};

/// A source of whole numbers below a bound.
pub trait Dice {
    fn below(&mut self, bound: usize) -> usize;

    fn one_in(&mut self, so_many: usize) -> bool {
        self.below(so_many) == 0
    }

    fn among<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())].clone()
    }
}

impl<F: FnMut(usize) -> usize> Dice for F {
    fn below(&mut self, bound: usize) -> usize {
        self(bound)
    }
}

pub fn ratio(above: usize, below: usize) -> Q {
    Q::new(above.into(), below.into())
}

/// The weights of a row of [Q R], for each state.
type Weights = Vec<Vec<usize>>;

/// A model with so few gaps that every rule can be tried. Zeros and ties are common.
pub fn with_few_gaps(dice: &mut impl Dice) -> Model {
    let (states, most_gaps) = dice.among(&[(2, 4), (3, 3), (3, 3), (4, 2)]);
    let mut builder = if states == 4 && dice.one_in(2) {
        two_pairs(dice)
    } else {
        let events = dice.below(3);
        described(&coarse_weights(states, events, dice), dice)
    };
    let min_gap = dice.among(&[1, 1, 2, 3, 6]);
    let last = min_gap + dice.among(&[0, 1, 2, 3, 3, 3]).min(most_gaps - 1);
    let (max_gap, horizon) = dice.among(&[
        (Some(last), None),
        (Some(last), None),
        (None, Some(last + 1)),
        (Some(last), Some(last + 2)),
        (Some(last + 1), Some(last + 1)),
    ]);
    builder.min_gap(min_gap).max_gap(max_gap).horizon(horizon).build().unwrap()
}

/// Two pairs of states, with no events and no way from the one to the other. Often they are alike,
/// and so cost the same.
fn two_pairs(dice: &mut impl Dice) -> ModelBuilder {
    let wear = ratio(1 + dice.below(4), 4);
    let recovery = ratio(dice.below(3), 2);
    let harm = 1 + dice.below(4);
    let mut builder = Model::builder();
    for [sound, worn] in [["S0", "S1"], ["S2", "S3"]] {
        for (from, to, chance) in [(sound, worn, &wear), (worn, sound, &recovery)] {
            builder.transition(from, to, chance.clone()).transition(
                from,
                from,
                ratio(1, 1) - chance,
            );
        }
        builder.harm(worn, ratio(harm + usize::from(dice.one_in(4)), 1));
        builder.after(worn, sound, ratio(1, 1));
        builder.start_chance(dice.among(&[sound, worn]), ratio(1, 2));
    }
    builder.visit_cost(ratio(dice.below(4), 2));
    builder
}

/// A model with small denominators and no last gap.
pub fn coarse_with_no_limit(dice: &mut impl Dice, most_states: usize) -> Model {
    let states = 2 + dice.below(most_states - 1);
    let events = 1 + dice.below(2);
    with_no_limit(coarse_weights(states, events, dice), dice)
}

/// A model with four-digit chances and no last gap. Some take thousands of periods to move.
pub fn fine_with_no_limit(dice: &mut impl Dice) -> Model {
    let states = 2 + dice.below(4);
    let pace = dice.among(&[1500, 1500, 1500, 300, 300, 30]);
    let recovery = dice.among(&[0, pace / 4, pace]);
    let row = |from: usize| {
        let most = |to: usize| if to < from { recovery } else { pace };
        let mut row = (0..states).map(|to| dice.below(most(to) + 1)).collect_vec();
        row.push(dice.below(pace * from / states + 1));
        row[from] = 0;
        row[from] = 10_000 - row.iter().sum::<usize>();
        row
    };
    let weights = (0..states).map(row).collect();
    with_no_limit(weights, dice)
}

fn with_no_limit(mut weights: Weights, dice: &mut impl Dice) -> Model {
    let event = weights.len();
    while let Some(state) = last_endless_state(&weights) {
        // The row keeps its sum, and so its number of digits.
        let heaviest = weights[state].iter().position_max().unwrap();
        let risk = weights[state][heaviest].div_ceil(dice.among(&[4, 30, 1000]));
        weights[state][heaviest] -= risk;
        weights[state][event] += risk;
    }
    described(&weights, dice).min_gap(dice.among(&[1, 1, 1, 2, 5])).build().unwrap()
}

fn last_endless_state(weights: &Weights) -> Option<usize> {
    let states = weights.len();
    let mut ends = (0..weights[0].len()).map(|to| to >= states).collect_vec();
    for from in (0..states).cycle().take(states * states) {
        ends[from] = weights[from].iter().zip(&ends).any(|(&weight, &ends)| weight > 0 && ends);
    }
    ends.iter().rposition(|ends| !ends)
}

#[derive(Clone, Copy)]
enum Shape {
    Degrading,
    Recovering,
    Periodic,
    Sparse,
    /// Each state leads to just one, so a short gap can be sure to come before any event.
    Determined,
}

fn coarse_weights(states: usize, events: usize, dice: &mut impl Dice) -> Weights {
    use Shape::*;
    let shape = dice.among(&[Degrading, Recovering, Periodic, Sparse, Determined]);
    let row = |from: usize| {
        let mut weight = |to: usize| match shape {
            Determined => 0,
            _ if to >= states => dice.among(&[0, 0, 1, 2]).min(from + dice.below(2)),
            Periodic => 4 * usize::from(to == (from + 1) % states),
            Sparse => dice.among(&[0, 0, 0, 3]),
            _ if to == from => dice.among(&[0, 4, 8, 12]),
            Degrading if to < from => 0,
            Degrading | Recovering => dice.below(4),
        };
        let mut row = (0..states + events).map(&mut weight).collect_vec();
        if row.iter().all(|&weight| weight == 0) {
            row[dice.below(states + events)] = 1;
        }
        row
    };
    (0..states).map(row).collect()
}

fn state_name(state: usize) -> String {
    format!("S{state}")
}

/// The chain, with costs, a start, and visits that change something.
fn described(weights: &Weights, dice: &mut impl Dice) -> ModelBuilder {
    let states = (0..weights.len()).map(state_name).collect_vec();
    let events = (states.len()..weights[0].len()).map(|at| format!("E{at}")).collect_vec();
    let mut builder = Model::builder();
    for (from, row) in states.iter().zip(weights) {
        for (to, &weight) in states.iter().chain(&events).zip(row) {
            builder.transition(from, to, ratio(weight, row.iter().sum()));
        }
    }
    for event in &events {
        builder.penalty(event, ratio(dice.among(&[0, 1, 6, 20, 100]), 1));
    }
    if events.is_empty() || dice.one_in(2) {
        for (rank, state) in states.iter().enumerate() {
            builder.harm(state, ratio(dice.below(2 * rank + 2), 2));
        }
    }
    if dice.one_in(3) {
        builder.closure_penalty(ratio(dice.below(5), 1));
        for state in &states {
            builder.closure_chance(state, ratio(dice.below(3), 4));
        }
    }
    for (state, chance) in spread(states.len(), dice) {
        builder.start_chance(&states[state], chance);
    }
    builder.visit_cost(ratio(dice.among(&[0, 1, 2, 4, 12]), 4));
    add_repairs(&mut builder, &states, dice);
    builder
}

/// One state below `bound`, or sometimes two.
fn spread(bound: usize, dice: &mut impl Dice) -> Vec<(usize, Q)> {
    let first = dice.below(bound).min(dice.below(bound));
    let second = dice.below(bound);
    if first == second || dice.one_in(2) {
        return vec![(first, ratio(1, 1))];
    }
    let quarters = 1 + dice.below(3);
    vec![(first, ratio(quarters, 4)), (second, ratio(4 - quarters, 4))]
}

/// A visit always mends the last state. It may leave another as it is, or make it worse.
fn add_repairs(builder: &mut ModelBuilder, states: &[String], dice: &mut impl Dice) {
    let last = states.len() - 1;
    for found in 0..=last {
        if found == last || dice.one_in(2) {
            let bound = if found == last { last } else { states.len() };
            for (to, chance) in spread(bound, dice) {
                builder.after(&states[found], &states[to], chance);
            }
        }
    }
}
