//! The exact order of facilities whose scores floats cannot tell apart.

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use rayon::prelude::*;

use super::assess::Entry;
use super::members::Portfolio;
use super::part::{Id, Inputs};
use crate::TooMuchWork;
use crate::scalar::{Scalar, shortest_decimal};

/// What a score is determined by.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Decimal(u64),
    Inputs(Inputs<'a>),
}

/// Sorts rows by exact score and then by identifier, and returns those that the engine was needed for.
pub(super) fn settle(
    portfolio: &Portfolio,
    mut rows: &mut [Entry],
) -> Result<Vec<Id>, TooMuchWork> {
    rows.sort_unstable_by(|a, b| a.estimate.low().total_cmp(&b.estimate.low()));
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
fn overlapping(rows: &[Entry]) -> usize {
    let mut reach = rows.first().map_or(0.0, |first| first.estimate.high());
    let joins = |Entry { estimate: next, .. }: &&Entry| {
        let joins = next.low() <= reach;
        reach = reach.max(next.high());
        joins
    };
    rows.iter().take_while(joins).count()
}

/// For each row, a whole number that is in the order of the exact scores.
fn levels(
    portfolio: &Portfolio,
    cluster: &[Entry],
    compared: &mut Vec<Id>,
) -> Result<Vec<usize>, TooMuchWork> {
    let mut distinct: IndexMap<Identity, Entry, foldhash::fast::FixedState> = IndexMap::default();
    let index = |&row: &Entry| distinct.insert_full(Identity::of(portfolio, row), row).0;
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
    compared.extend(cluster.iter().filter(|row| row.estimate.error > 0.0).map(|row| row.id));
    Ok(indices.into_iter().map(|index| levels[index]).collect())
}

fn exact_score(
    portfolio: &Portfolio,
    Entry { estimate, id, .. }: Entry,
) -> Result<BigRational, TooMuchWork> {
    match estimate.error {
        0.0 => Ok(shortest_decimal(estimate.score)),
        _ => portfolio.exactly(id, |outlook, _| outlook.score()),
    }
}

fn sort_by_level(portfolio: &Portfolio, cluster: &mut [Entry], levels: Vec<usize>) {
    let keys = cluster.iter().zip(levels).enumerate().map(|(at, (row, level))| {
        let facility = portfolio.parts[row.id.part()].names(&row.label).0;
        // The first bytes, as a number, mostly settle it without a visit to the text.
        let head = std::array::from_fn(|at| facility.as_bytes().get(at).copied().unwrap_or(0));
        (level, u64::from_be_bytes(head), facility, row.id, at)
    });
    let sorted = keys.sorted_unstable().map(|(.., at)| cluster[at]).collect_vec();
    cluster.copy_from_slice(&sorted);
}

impl<'a> Identity<'a> {
    fn of(portfolio: &'a Portfolio, Entry { estimate, id, .. }: Entry) -> Self {
        match estimate.error {
            0.0 => Self::Decimal(estimate.score.to_bits()),
            _ => Self::Inputs(portfolio.parts[id.part()].inputs(id.row())),
        }
    }
}
