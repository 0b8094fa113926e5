//! The engine against brute force in plain rationals, on problems that no model gives.

use std::collections::BTreeMap;

use itertools::{Itertools, iproduct};
use num_rational::BigRational;
use num_traits::Zero;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

use super::tail::TailRule;
use super::{Limits, Solution, solve_stopping};
use crate::scalar::{Scalar, whole};
use crate::stopping::Stopping;
use crate::{Period, Worth};

/// With no horizon, V is followed exactly so far, or as far as the engine went.
const FOLLOWED: usize = 300;
/// How far it is followed in floats, to see where it goes. Nothing is left to decay by then.
const FAR: usize = 12_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Endings {
    InEveryState,
    InSomeStates,
    Nowhere,
}

fn fraction(above: i32, below: i32) -> BigRational {
    whole(above) / whole(below)
}

/// So many quarters, dealt among the states from `first` on.
fn dealt(quarters: usize, first: usize, states: usize, random: &mut Random) -> Vec<BigRational> {
    let mut row = vec![whole(0); states];
    for _ in 0..quarters {
        row[random.random_range(first..states)] += fraction(1, 4);
    }
    row
}

/// Chances are quarters, so that ties are common.
fn draw_moves(recovers: bool, endings: Endings, random: &mut Random) -> Vec<Vec<BigRational>> {
    let states = random.random_range(1..=4);
    let rows = (0..states).map(|from| {
        let quarters = match endings {
            Endings::InEveryState => random.random_range(1..=3),
            Endings::InSomeStates => random.random_range(3..=4),
            Endings::Nowhere => 4,
        };
        dealt(quarters, if recovers { 0 } else { from }, states, random)
    });
    rows.collect()
}

fn draw_problem<'a>(
    moves: &'a [Vec<BigRational>],
    has_horizon: bool,
    random: &mut Random,
) -> Stopping<'a> {
    let gain = moves.iter().map(|_| fraction(random.random_range(-4..=4), 3)).collect();
    let worth = moves.iter().map(|_| fraction(random.random_range(-90..=90), 7)).collect();
    let first_period = [1, 1, 2, 9][random.random_range(0..4)];
    // The last is far enough for the rules that need V(∞).
    let span = [0, 3, 30, FOLLOWED - 10][random.random_range(0..4)];
    Stopping {
        moves,
        gain,
        worth,
        start: dealt(4, 0, moves.len(), random),
        first_period,
        horizon: has_horizon.then_some(first_period + span),
    }
}

/// V(t) by its definition, at index t.
fn values<S: Scalar>(problem: &Stopping, last: usize) -> Vec<S> {
    let vector = |exact: &Vec<BigRational>| exact.iter().map(S::from_exact).collect_vec();
    let moves = problem.moves.iter().map(vector).collect_vec();
    let gain = vector(&problem.gain);
    let mut mass = vector(&problem.start);
    let mut values = vec![S::zero(), dot(&mass, &vector(&problem.worth))];
    for period in 1..last {
        values.push(values[period].clone() + dot(&mass, &gain));
        mass = (0..mass.len()).map(|to| dot(&mass, moves.iter().map(|row| &row[to]))).collect();
    }
    values
}

fn dot<'a, S: Scalar + 'a>(mass: &[S], by_state: impl IntoIterator<Item = &'a S>) -> S {
    mass.iter().zip(by_state).map(|(a, b)| a.clone() * b.clone()).fold(S::zero(), S::add)
}

/// V(`FAR`), and what it gained in the last 12 periods, in which any cycle of four states comes round.
fn far_value_and_growth(problem: &Stopping) -> (f64, f64) {
    let values = values::<f64>(problem, FAR);
    (values[FAR], values[FAR] - values[FAR - 12])
}

#[track_caller]
fn assert_agrees_with_brute_force(problem: &Stopping, solution: &Solution) {
    let last = problem.horizon.unwrap_or(FOLLOWED.max(solution.examined));
    let values = values::<BigRational>(problem, last);
    let first = problem.first_period;
    let best = (first..=last).rev().max_by(|&a, &b| values[a].compare(&values[b])).unwrap();
    match (solution.period, &solution.value) {
        (Period::At(period), Some(Worth::Finite(value))) => {
            assert_eq!((period, value), (best, &values[best]), "{problem:?}");
        }
        (Period::Never, Some(Worth::Finite(limit))) => {
            assert!(problem.horizon.is_none() && values[best] < *limit, "{problem:?}");
            let (far_value, _) = far_value_and_growth(problem);
            assert!((f64::from_exact(limit) - far_value).abs() < 1e-8, "{problem:?}");
        }
        (Period::Never, Some(Worth::Infinite)) => {
            let (_, growth) = far_value_and_growth(problem);
            assert!(problem.horizon.is_none() && growth > 1e-6, "{problem:?}");
        }
        _ => {
            // Only a coincidence may be left undecided, and it takes a V that does not drift.
            let (_, growth) = far_value_and_growth(problem);
            assert!(problem.horizon.is_none() && growth.abs() < 1e-8, "{problem:?}");
            assert_eq!(solution.best_so_far, Some((best, values[best].clone())), "{problem:?}");
        }
    }
    let stop = (first..last).find(|&period| values[period + 1] <= values[period]);
    let one_step = stop.or(problem.horizon).map_or(Period::Never, Period::At);
    // That every gain is positive can be hard to prove, in a cycle that has a state with no gain.
    let is_unproved = one_step == Period::Never && solution.one_step_period == Period::Undecided;
    assert!(solution.one_step_period == one_step || is_unproved, "{problem:?}");
}

fn verdict(solution: &Solution) -> &'static str {
    let Some(proof) = &solution.proof else { return "undecided" };
    match (&proof.rule, solution.period) {
        (TailRule::Horizon, _) => "horizon",
        (TailRule::Unbounded(_), _) => "unbounded",
        (TailRule::Falling(_), _) => "falling",
        (TailRule::Rising(_), _) => "rising",
        (TailRule::Ceiling { .. }, _) => "ceiling",
        (TailRule::BelowLimit(..), Period::Never) => "never",
        (TailRule::BelowLimit(..), _) => "below the limit",
    }
}

#[test]
fn any_gain_and_any_worth_give_what_brute_force_does() {
    let mut random = Random::seed_from_u64(1);
    let endings = [Endings::InEveryState, Endings::InSomeStates, Endings::Nowhere];
    let mut verdicts = BTreeMap::<_, usize>::new();
    for (recovers, endings, has_horizon, _) in
        iproduct!([false, true], endings, [false, true], 0..20)
    {
        let moves = draw_moves(recovers, endings, &mut random);
        let problem = draw_problem(&moves, has_horizon, &mut random);
        let solution = solve_stopping(&problem, &Limits { periods: 1000 });
        assert_agrees_with_brute_force(&problem, &solution);
        *verdicts.entry(verdict(&solution)).or_default() += 1;
    }
    for verdict in ["horizon", "unbounded", "falling", "rising", "ceiling", "never"] {
        assert!(verdicts.get(verdict) >= Some(&10), "{verdict} is too rare in {verdicts:?}");
    }
    assert!(verdicts.get("undecided") < Some(&3), "{verdicts:?}");
}

/// Solves a problem whose run never ends. It starts in the first state, and has no horizon.
fn solve_endless(quarters: &[&[i32]], gain: &[i32]) -> (Period, Option<Worth>) {
    let row = |row: &&[i32]| row.iter().map(|&count| fraction(count, 4)).collect_vec();
    let moves = quarters.iter().map(row).collect_vec();
    let problem = Stopping {
        moves: &moves,
        gain: gain.iter().copied().map(whole).collect(),
        worth: vec![BigRational::zero(); gain.len()],
        start: (0..gain.len()).map(|state| whole(u8::from(state == 0))).collect(),
        first_period: 1,
        horizon: None,
    };
    let solution = solve_stopping(&problem, &Limits::default());
    (solution.period, solution.value)
}

#[test]
fn a_run_that_never_ends_goes_by_its_mean_gain() {
    let finite = |value| Some(Worth::Finite(whole(value)));
    let unbounded = (Period::Never, Some(Worth::Infinite));

    let alternating: &[&[i32]] = &[&[0, 4], &[4, 0]];
    assert_eq!(solve_endless(alternating, &[3, -2]), unbounded);
    assert_eq!(solve_endless(alternating, &[2, -3]), (Period::At(2), finite(2)));
    assert_eq!(solve_endless(alternating, &[2, -2]), (Period::At(2), finite(2)));

    // A quarter of the mass goes to the second state for good, and the rest to the third.
    let forking: &[&[i32]] = &[&[0, 1, 3], &[0, 4, 0], &[0, 0, 4]];
    assert_eq!(solve_endless(forking, &[5, 4, -1]), unbounded);
    assert_eq!(solve_endless(forking, &[5, 2, -1]), (Period::At(2), finite(5)));

    // The gains are 1, 1/2, 1/4 and so on, though the mass never shrinks.
    let mixing: &[&[i32]] = &[&[3, 1], &[1, 3]];
    assert_eq!(solve_endless(mixing, &[1, -1]), (Period::Never, finite(2)));
}
