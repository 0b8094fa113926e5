//! Models for property tests, with 1 to 6 states. Small denominators make zeros and ties common.

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use proptest::collection::vec;
use proptest::prelude::*;
use tstar::audit::Hypothesis;
use tstar::{BigRational as Q, Model};

use super::Coverage;
use super::oracle::{Sequences, dot, times};

fn ratio(above: u32, below: u32) -> Q {
    Q::new(above.into(), below.into())
}

/// Chances in proportion to the weights, or all on the last if there are none.
fn shares(mut weights: Vec<u32>) -> Vec<Q> {
    if weights.iter().all(|&weight| weight == 0) {
        *weights.last_mut().unwrap() = 1;
    }
    weights.iter().map(|&weight| ratio(weight, weights.iter().sum())).collect()
}

/// `rows` are those of [Q R].
fn assemble(rows: &[Vec<Q>], penalties: &[Q], start: &[Q], horizon: usize) -> Model {
    let names = (0..rows.len())
        .map(|s| format!("S{s}"))
        .chain((0..penalties.len()).map(|e| format!("E{e}")))
        .collect_vec();
    let mut builder = Model::builder();
    for (from, row, start) in itertools::izip!(&names, rows, start) {
        builder.start_chance(from, start.clone());
        for (to, chance) in names.iter().zip(row) {
            builder.transition(from, to, chance.clone());
        }
    }
    for (event, penalty) in names[rows.len()..].iter().zip(penalties) {
        builder.penalty(event, penalty.clone());
    }
    builder.horizon(Some(horizon)).build().unwrap()
}

fn with_closure(model: &Model, penalty: Q, chances: &[Q]) -> Model {
    let mut builder = model.to_builder();
    for (state, chance) in model.states().iter().zip(chances) {
        builder.closure_chance(state, chance.clone());
    }
    builder.closure_penalty(penalty).build().unwrap()
}

/// Multiplies every penalty by `factor`.
pub fn scale_penalties(model: &Model, factor: &Q) -> Model {
    let mut builder = model.to_builder();
    for (event, penalty) in model.events().iter().zip(model.penalties()) {
        builder.penalty(event, penalty * factor);
    }
    if model.has_closure() {
        builder.closure_penalty(model.closure_penalty() * factor);
    }
    builder.build().unwrap()
}

/// Scales the penalties so that the score is 0 in a period within the horizon, or close to 0.
fn balanced(models: impl Strategy<Value = Model>) -> impl Strategy<Value = Model> {
    (models, 0..100usize, prop_oneof![Just(20), 19..=21u32]).prop_map(
        |(model, place, twentieths)| {
            let horizon = model.horizon().unwrap();
            let scores = Sequences::new(&model, horizon).scores();
            let free = Sequences::new(&scale_penalties(&model, &Q::zero()), horizon).scores();
            if scores.is_empty() {
                return model;
            }
            // Not the first or the last period, where there is another.
            let at = (1 + place % scores.len().saturating_sub(2).max(1)).min(scores.len() - 1);
            let cost = &free[at] - &scores[at];
            if cost.is_positive() {
                scale_penalties(&model, &(&free[at] / cost * ratio(twentieths, 20)))
            } else {
                model
            }
        },
    )
}

/// Any model with a horizon of up to 9. Without `recovery` its states are still in any order.
pub fn any_model(recovery: bool) -> impl Strategy<Value = Model> {
    let weight = || prop_oneof![2 => Just(0), 3 => 1..=4u32];
    let models = (1..=6usize, 1..=3usize).prop_flat_map(move |(n, m)| {
        let rows = vec((vec(weight(), n), vec(prop_oneof![Just(0), 0..=2u32], m), 0..=6u32), n);
        let closure = proptest::option::of((0..=6u32, vec(0..=4u32, n)));
        (
            rows,
            Just((0..n).collect_vec()).prop_shuffle(),
            vec(0..=12u32, m),
            vec(weight(), n),
            closure,
            1..=9usize,
        )
    });
    let models = models.prop_map(move |(rows, order, penalties, start, closure, horizon)| {
        let row = |(from, (mut moves, events, stay)): (usize, (Vec<u32>, Vec<u32>, u32))| {
            moves[from] *= stay;
            (0..moves.len())
                .filter(|&to| !recovery && order[to] < order[from])
                .for_each(|to| moves[to] = 0);
            shares([moves, events].concat())
        };
        let rows = rows.into_iter().enumerate().map(row).collect_vec();
        let model = assemble(
            &rows,
            &penalties.iter().map(|&d| ratio(d, 1)).collect_vec(),
            &shares(start),
            horizon,
        );
        match closure {
            Some((penalty, chances)) => with_closure(
                &model,
                ratio(penalty, 1),
                &chances.iter().map(|&p| ratio(p, 4)).collect_vec(),
            ),
            None => model,
        }
    });
    let models = models.boxed();
    prop_oneof![models.clone(), balanced(models)]
}

/// Models whose event probabilities rise, by construction.
///
/// Products of bidiagonal matrices, and their rows scaled, are totally positive. From the first
/// state, or from any belief that follows it, such a Q moves beliefs up in the likelihood-ratio
/// order. So the mean of whatever rises from state to state rises with time.
fn degrading() -> impl Strategy<Value = Model> {
    let parts =
        (prop_oneof![1 => Just(1), 10 => 2..=6usize], 1..=3usize).prop_flat_map(|(n, m)| {
            let slips = vec(vec(prop_oneof![1 => Just(4), 9 => 1..=2u32], n), 1..=2);
            (
                slips,
                vec(vec(prop_oneof![Just(0), 0..=2u32], m), n),
                vec(1..=5u32, m),
                0..=1usize,
                5..=10usize,
            )
        });
    parts.prop_map(|(slips, rises, penalties, head_start, horizon)| {
        let n = rises.len();
        let slip = |mass: Vec<Q>, quarters: &Vec<u32>| {
            let moved = |state: usize| {
                if state + 1 < n { &mass[state] * ratio(quarters[state], 4) } else { Q::zero() }
            };
            (0..n)
                .map(|state| {
                    &mass[state] - moved(state) + state.checked_sub(1).map_or(Q::zero(), moved)
                })
                .collect_vec()
        };
        let certain = |state: usize| (0..n).map(|s| ratio(u32::from(s == state), 1)).collect_vec();
        let row = |state: usize| {
            let events = (0..penalties.len())
                .map(|e| ratio(rises[..=state].iter().map(|rise| rise[e]).sum(), 40))
                .collect_vec();
            let survival = Q::one() - events.iter().sum::<Q>();
            let moves = slips
                .iter()
                .fold(certain(state), slip)
                .into_iter()
                .map(|chance| chance * &survival);
            moves.chain(events).collect_vec()
        };
        let start = slips.iter().take(head_start * slips.len()).fold(certain(0), slip);
        assemble(
            &(0..n).map(row).collect_vec(),
            &penalties.iter().map(|&d| ratio(d, 1)).collect_vec(),
            &start,
            horizon,
        )
    })
}

/// Models that meet the hypothesis of Lemma 1, with the score near 0 inside the horizon.
pub fn events_rising() -> impl Strategy<Value = Model> {
    balanced(degrading())
}

/// Models that meet the hypotheses of the corrected Lemma 2, often with nothing to spare.
pub fn shifted_bound_met() -> impl Strategy<Value = Model> {
    let models = (degrading(), vec(0..=4u32, 6), 1..=5u32).prop_map(|(model, quarters, slack)| {
        // From the worst state back, the highest chance that keeps both π and Q π rising.
        let moves = model.transitions();
        let n = model.states().len();
        let mut chances = vec![Q::zero(); n];
        chances[n - 1] = Q::one();
        for state in (0..n - 1).rev() {
            let room = dot(&moves[state + 1], &chances) - dot(&moves[state], &chances);
            let stay = &moves[state][state];
            let highest = if stay.is_zero() { Q::one() } else { (room / stay).max(Q::zero()) };
            chances[state] = highest.min(chances[state + 1].clone()) * ratio(quarters[state], 4);
        }
        let open = with_closure(&model, Q::zero(), &chances);
        let sequences = Sequences::new(&open, model.horizon().unwrap());
        let allowed = (3..=sequences.last()).filter_map(|t| {
            let rise = sequences.closure(t - 1) - sequences.closure(t - 2);
            rise.is_positive().then(|| (sequences.loss(t) - sequences.loss(t - 1)) / rise)
        });
        let highest = allowed.chain(model.penalties().iter().cloned()).min().unwrap();
        with_closure(&model, highest * ratio(slack.min(3), 3), &chances)
    });
    // The construction fails only where a state leads to closure more surely than a worse one.
    let joint_rises = |model: &Model| {
        Sequences::new(model, model.horizon().unwrap())
            .first_failure(Hypothesis::JointClosureRising)
            .is_none()
    };
    balanced(models.prop_filter("P[nr] q must rise", joint_rises))
}

pub fn count_shapes(model: &Model, coverage: &mut Coverage) {
    let n = model.states().len();
    let diagonal = (0..n).map(|state| &model.transitions()[state][state]).collect_vec();
    (1..=6).for_each(|states| coverage.count(&format!("{states} states"), n == states));
    coverage.count("a zero on the diagonal", diagonal.iter().any(|chance| chance.is_zero()));
    coverage.count("a repeated diagonal entry", !diagonal.iter().all_unique());
    coverage.count("a mixed start", !model.start().contains(&Q::one()));
    coverage.count(
        "an event out of reach at first",
        times(model.start(), model.event_chances()).contains(&Q::zero()),
    );
}

pub fn require_shapes(coverage: &Coverage) {
    (1..=6).for_each(|states| coverage.require(&format!("{states} states"), 4));
    for shape in [
        "a zero on the diagonal",
        "a repeated diagonal entry",
        "a mixed start",
        "an event out of reach at first",
    ] {
        coverage.require(shape, 10);
    }
}
