//! Regret by brute force, over every sequence of corner matrices. The fuzzer uses this too.

use itertools::Itertools;
use tstar::{BigRational as Q, Interval, Model};

/// The rows of [Q R].
pub type Matrix = Vec<Vec<Q>>;

fn whole(number: i32) -> Q {
    Q::from_integer(number.into())
}

fn dot(left: &[Q], right: &[Q]) -> Q {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}

fn ends(interval: Option<&Interval>, own: &Q) -> Vec<Q> {
    let ends = interval.map_or([own, own], |interval| [&interval.low, &interval.high]);
    ends.into_iter().dedup().cloned().collect()
}

/// The corners of a state's row: all its chances but one are at an end of their range.
pub fn row_corners(model: &Model, state: usize) -> Vec<Vec<Q>> {
    let from = &model.states()[state];
    let own = model.transitions()[state].iter().chain(&model.event_chances()[state]);
    let range = |(to, own): (&String, &Q)| match model.transition_interval(from, to) {
        None if to == from && *own != whole(0) => vec![whole(0), whole(1)],
        interval => ends(interval, own),
    };
    let ranges = model.states().iter().chain(model.events()).zip(own).map(range).collect_vec();
    let at_ends = ranges.iter().cloned().multi_cartesian_product();
    let balanced = |(mut row, free): (Vec<Q>, usize)| {
        row[free] = whole(1) + &row[free] - row.iter().sum::<Q>();
        let low = ranges[free].first()?;
        let high = ranges[free].last()?;
        (low..=high).contains(&&row[free]).then_some(row)
    };
    at_ends.cartesian_product(0..ranges.len()).filter_map(balanced).sorted().dedup().collect()
}

pub fn penalty_corners(model: &Model) -> Vec<Vec<Q>> {
    let penalties = model.events().iter().zip(model.penalties());
    penalties
        .map(|(e, own)| ends(model.penalty_interval(e), own))
        .multi_cartesian_product()
        .collect()
}

/// The longest horizon, up to `most`, that has at most so many sequences of corners.
pub fn affordable_horizon(model: &Model, most: usize, sequences: usize) -> usize {
    let rows = (0..model.states().len()).map(|state| row_corners(model, state).len());
    let matrices = rows.fold(1, usize::saturating_mul);
    let first = Some(penalty_corners(model).len());
    let counts = std::iter::successors(first, |count| count.checked_mul(matrices));
    counts.take(most).take_while(|&count| count <= sequences).count().max(1)
}

/// The regret of each period up to the horizon, against the others up to it.
pub fn regrets(model: &Model, horizon: usize) -> Vec<Q> {
    let mut regrets = vec![whole(0); horizon];
    let rows = (0..model.states().len()).map(|state| row_corners(model, state));
    let matrices = rows.multi_cartesian_product();
    for sequence in std::iter::repeat_n(matrices, horizon - 1).multi_cartesian_product() {
        for penalties in penalty_corners(model) {
            let values = drifting_values(model, &sequence, &penalties);
            let best = values.iter().max().unwrap();
            for (regret, value) in regrets.iter_mut().zip(&values) {
                *regret = (best - value).max(regret.clone());
            }
        }
    }
    regrets
}

/// V(1), V(2), …, when each wait follows the next of the matrices.
pub fn drifting_values(model: &Model, matrices: &[Matrix], penalties: &[Q]) -> Vec<Q> {
    let mut mass = model.start().to_vec();
    let mut total = whole(1);
    let closure = |mass: &[Q]| model.closure_penalty() * dot(mass, model.closure_chances());
    let mut values = vec![&total - closure(&mass)];
    for matrix in matrices {
        let arriving = |to: usize| mass.iter().zip(matrix).map(|(x, row)| x * &row[to]).sum();
        let mut next: Vec<Q> = (0..matrix[0].len()).map(arriving).collect();
        let events = next.split_off(mass.len());
        total += next.iter().sum::<Q>() - dot(&events, penalties);
        values.push(&total - closure(&next));
        mass = next;
    }
    values
}
