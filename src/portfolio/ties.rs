//! The exact order of facilities whose scores floats cannot tell apart.

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;

use super::members::Portfolio;
use super::part::{Id, Inputs, Part};
use crate::TooMuchWork;
use crate::fast::Estimate;
use crate::scalar::{POWERS_OF_TEN, Scalar, shortest_decimal};

/// A row. If its estimate's error is 0, its score is exactly that float's shortest decimal.
type Scored = (Id, Estimate);

/// What a score is determined by.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Decimal(u64),
    Inputs(Inputs<'a>),
}

/// A facility whose state is certain has that state's gain as its score. If that is a decimal of
/// a few places, rounding the float to them gives it exactly, and ties cost nothing.
pub(super) fn round_if_certain(portfolio: &Portfolio, part: &Part, estimates: &mut [Estimate]) {
    let terminal = &portfolio.overrides.layout.terminal;
    for (estimate, label, &places) in itertools::izip!(estimates, &part.labels, &part.places) {
        if (label.elapsed == 0) | terminal[usize::from(label.state)]
            && let Some(scale) = POWERS_OF_TEN.get(usize::from(places))
            && f64::from(estimate.error) * scale < 0.5
            && estimate.score.abs() * scale < 1e14
        {
            // Adding 0 turns −0 into 0.
            (estimate.score, estimate.error) =
                ((estimate.score * scale).round() / scale + 0.0, 0.0);
        }
    }
}

/// Sorts rows by exact score and then by identifier, and returns those that the engine was needed for.
pub(super) fn settle(
    portfolio: &Portfolio,
    mut rows: &mut [Scored],
) -> Result<Vec<Id>, TooMuchWork> {
    rows.sort_unstable_by(|(_, a), (_, b)| a.low().total_cmp(&b.low()));
    let mut compared = Vec::new();
    while let Some(cluster) =
        rows.split_off_mut(..overlapping(rows)).filter(|taken| !taken.is_empty())
    {
        if cluster.len() > 1 {
            let levels = levels(portfolio, cluster, &mut compared)?;
            sort_by_level(portfolio, cluster, levels);
        }
    }
    Ok(compared)
}

/// How many of the first rows have intervals that form one unbroken stretch.
fn overlapping(rows: &[Scored]) -> usize {
    let mut reach = rows.first().map_or(0.0, |(_, first)| first.high());
    let joins = |(_, next): &&Scored| {
        let joins = next.low() <= reach;
        reach = reach.max(next.high());
        joins
    };
    rows.iter().take_while(joins).count()
}

/// For each row, a whole number that is in the order of the exact scores.
fn levels(
    portfolio: &Portfolio,
    cluster: &[Scored],
    compared: &mut Vec<Id>,
) -> Result<Vec<usize>, TooMuchWork> {
    let mut distinct: IndexMap<Identity, Scored, foldhash::fast::FixedState> = IndexMap::default();
    let index = |&(id, estimate): &Scored| {
        let identity = match estimate.error {
            0.0 => Identity::Decimal(estimate.score.to_bits()),
            _ => Identity::Inputs(portfolio.parts[id.part()].inputs(id.row())),
        };
        distinct.insert_full(identity, (id, estimate)).0
    };
    let indices = cluster.iter().map(index).collect_vec();
    if distinct.len() == 1 {
        return Ok(indices);
    }
    let distinct = distinct.into_values().collect_vec();
    let scores: Vec<_> = distinct.into_par_iter().map(|row| exact_score(portfolio, row)).collect();
    let scores: Vec<_> = scores.into_iter().try_collect()?;
    let (mut ascending, mut levels) = ((0..scores.len()).collect_vec(), vec![0; scores.len()]);
    ascending.par_sort_by(|&a, &b| scores[a].compare(&scores[b]));
    for (&lower, &higher) in ascending.iter().tuple_windows() {
        levels[higher] =
            levels[lower] + usize::from(scores[lower].compare(&scores[higher]).is_lt());
    }
    compared.extend(cluster.iter().filter(|(_, estimate)| estimate.error > 0.0).map(|&(id, _)| id));
    Ok(indices.into_iter().map(|index| levels[index]).collect())
}

fn exact_score(portfolio: &Portfolio, (id, estimate): Scored) -> Result<BigRational, TooMuchWork> {
    match estimate.error {
        0.0 => Ok(shortest_decimal(estimate.score)),
        _ => portfolio.exactly(id, |outlook, _| outlook.score()),
    }
}

fn sort_by_level(portfolio: &Portfolio, cluster: &mut [Scored], levels: Vec<usize>) {
    let keyed = cluster.iter().zip(levels).map(|(&(id, estimate), level)| {
        let facility = portfolio.identifier(id);
        // The first bytes, as a number, mostly settle it without a visit to the text.
        let head = std::array::from_fn(|at| facility.as_bytes().get(at).copied().unwrap_or(0));
        ((level, u128::from_be_bytes(head), facility, id), estimate)
    });
    let sorted = keyed.sorted_unstable_by_key(|&(key, _)| key);
    cluster.iter_mut().zip(sorted).for_each(|(row, ((.., id), estimate))| *row = (id, estimate));
}
