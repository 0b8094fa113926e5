//! The exact order of facilities whose scores floats cannot tell apart.

use indexmap::IndexMap;
use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use rayon::prelude::*;

use super::assess::Entry;
use super::fallback::{PRECISIONS, scores};
use super::members::Portfolio;
use super::membership::Group;
use super::part::{Id, Inputs};
use crate::engine::{EXACT, Score};
use crate::fast::Estimate;
use crate::scalar::{Scalar, shortest_decimal};

/// What a score is determined by.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Decimal(u64),
    Inputs(Inputs<'a>),
}

/// Some of a cluster's distinct rows, by their places, which go together in the order.
struct Level {
    rows: Vec<usize>,
    /// Whether their scores are equal. Otherwise the work limit came before they could be told apart.
    is_tie: bool,
}

/// One of the distinct rows, by its place, with its score at some precision.
struct ScoredRow {
    row: usize,
    score: Score,
    /// The score's bounds, in [`fixed_point`].
    ends: [BigInt; 2],
}

/// Sorts rows by exact score and then by identifier, and returns those that the engine was needed for.
pub(super) fn settle(portfolio: &Portfolio, mut rows: &mut [Entry]) -> Vec<Id> {
    rows.sort_unstable_by(|a, b| a.estimate.low().total_cmp(&b.estimate.low()));
    let mut compared = Vec::new();
    while !rows.is_empty() {
        let count = overlapping(rows.iter().map(|row| [row.estimate.low(), row.estimate.high()]));
        let (cluster, rest) = rows.split_at_mut(count);
        if count > 1 {
            let levels = levels(portfolio, cluster, &mut compared);
            sort_by_level(portfolio, cluster, levels);
        }
        rows = rest;
    }
    compared
}

/// How many of some intervals, which are in the order of their lower ends, form the first unbroken stretch.
fn overlapping<T: PartialOrd>(mut intervals: impl Iterator<Item = [T; 2]>) -> usize {
    let Some([_, mut reach]) = intervals.next() else { return 0 };
    let mut count = 1;
    for [low, high] in intervals {
        if low > reach {
            break;
        }
        count += 1;
        if high > reach {
            reach = high;
        }
    }
    count
}

/// For each row, a whole number that is in the order of the exact scores. A row whose place is not
/// known becomes undecided.
fn levels(portfolio: &Portfolio, cluster: &mut [Entry], compared: &mut Vec<Id>) -> Vec<usize> {
    let mut distinct: IndexMap<Identity, Entry, foldhash::fast::FixedState> = IndexMap::default();
    let index = |&row: &Entry| distinct.insert_full(Identity::of(portfolio, row), row).0;
    let indices = cluster.iter().map(index).collect_vec();
    if distinct.len() == 1 {
        return indices;
    }
    let distinct = distinct.into_values().collect_vec();
    let levels = refine(portfolio, &distinct, (0..distinct.len()).collect(), &PRECISIONS);
    let mut level_of = vec![0; distinct.len()];
    for (at, level) in levels.iter().enumerate() {
        for &row in &level.rows {
            level_of[row] = at;
        }
    }
    for (row, &index) in cluster.iter_mut().zip(&indices) {
        compared.extend((row.estimate.error > 0.0).then_some(row.id));
        if !levels[level_of[index]].is_tie {
            row.estimate.due_in = Estimate::UNSURE;
        }
    }
    indices.into_iter().map(|index| level_of[index]).collect()
}

/// Sorts some of the `distinct` rows by scores of the first precision, and what that leaves open by the next.
fn refine(
    portfolio: &Portfolio,
    distinct: &[Entry],
    rows: Vec<usize>,
    precisions: &[u64],
) -> Vec<Level> {
    let Some(scores) =
        precisions.first().and_then(|&precision| scores_of(portfolio, distinct, &rows, precision))
    else {
        return vec![Level { rows, is_tie: false }];
    };
    let bits = if precisions[0] == EXACT { 0 } else { precisions[0] };
    let mut scored: Vec<ScoredRow> = scores
        .into_par_iter()
        .zip(rows)
        .map(|(score, row)| ScoredRow { ends: fixed_point(&score, bits), score, row })
        .collect();
    scored.sort_unstable_by(|a, b| a.ends[0].cmp(&b.ends[0]));
    let stretches = stretches(&scored).into_par_iter();
    stretches
        .flat_map_iter(|stretch| sort_stretch(portfolio, distinct, stretch, &precisions[1..]))
        .collect()
}

/// Splits rows, which are in the order of their lower ends, wherever their bounds leave a gap.
fn stretches(mut rest: &[ScoredRow]) -> Vec<&[ScoredRow]> {
    let mut stretches = Vec::new();
    while !rest.is_empty() {
        let count = overlapping(rest.iter().map(|scored| scored.ends.each_ref()));
        let (stretch, later) = rest.split_at(count);
        stretches.push(stretch);
        rest = later;
    }
    stretches
}

/// Orders rows whose bounds overlap: at once if all are exact, and otherwise by the finer precisions.
fn sort_stretch(
    portfolio: &Portfolio,
    distinct: &[Entry],
    stretch: &[ScoredRow],
    finer: &[u64],
) -> Vec<Level> {
    let is_exact = |scored: &ScoredRow| matches!(scored.score, Score::Exact(_));
    if stretch.len() == 1 || stretch.iter().all(is_exact) {
        by_exact_score(stretch.iter().map(|scored| (scored.score.ends()[0], scored.row)).collect())
    } else {
        refine(portfolio, distinct, stretch.iter().map(|scored| scored.row).collect(), finer)
    }
}

/// `None` if any is past the work limit.
fn scores_of(
    portfolio: &Portfolio,
    distinct: &[Entry],
    rows: &[usize],
    precision: u64,
) -> Option<Vec<Score>> {
    let entries = || rows.iter().map(|&row| distinct[row]);
    let unknown = entries().filter(|row| row.estimate.error > 0.0).map(|row| row.id).collect_vec();
    let mut found =
        portfolio.ask(&unknown, |cohort, members| scores(cohort, members, precision)).into_iter();
    let score = |Entry { estimate, .. }: Entry| match estimate.error {
        0.0 => Some(Score::Exact(shortest_decimal(estimate.score))),
        _ => found.next()?,
    };
    entries().map(score).collect()
}

/// Whole numbers below and above the score times 2 to this power. They compare faster than fractions.
fn fixed_point(score: &Score, bits: u64) -> [BigInt; 2] {
    let [low, high] = score.ends();
    [(low.numer() << bits).div_floor(low.denom()), (high.numer() << bits).div_ceil(high.denom())]
}

fn by_exact_score(mut rows: Vec<(&BigRational, usize)>) -> Vec<Level> {
    rows.sort_by(|a, b| a.0.compare(b.0));
    let ties = rows.chunk_by(|a, b| a.0.compare(b.0).is_eq());
    ties.map(|tie| Level { rows: tie.iter().map(|&(_, row)| row).collect(), is_tie: true })
        .collect()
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
    fn of(portfolio: &'a Portfolio, Entry { estimate, id, label }: Entry) -> Self {
        if estimate.error == 0.0 {
            return Self::Decimal(estimate.score.to_bits());
        }
        let inputs = portfolio.parts[id.part()].inputs(id.row());
        let start = portfolio.overrides.starts[usize::from(label.state)];
        let twin = portfolio.twins.first((inputs.group, label.state));
        Self::Inputs(inputs.seen_in(twin.unwrap_or((Group::NONE, start.first_alike))))
    }
}
