//! Observed against expected counts, by gap.
//!
//! A visit's date is chosen, and an event's is not, so they are expected in different ways. The
//! visits after each gap are shared among the states by the model's belief then. Events are
//! expected from each pair in every period until it ends, at the model's chance in that period.
//! Where an event is only found at a visit, each visit is shared among the states and the events alike.

use super::labels::{Labels, Outcome};
use super::records::{Pair, Records};

/// The most bands that gaps are put in.
const BANDS: usize = 4;

/// How often one move was seen across some gaps, and how often the fitted model expects it.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The state that is left.
    pub from: String,
    /// The state or event that is entered.
    pub to: String,
    /// The shortest of the gaps, in periods.
    pub shortest_gap: usize,
    /// The longest.
    pub longest_gap: usize,
    /// How many pairs made the move.
    pub observed: u64,
    /// How many were expected to.
    pub expected: f64,
}

impl Agreement {
    /// About how many standard errors the count is from what was expected.
    pub(crate) fn surprise(&self) -> f64 {
        // The added 1 keeps a single rare move from looking like a pattern.
        (self.observed as f64 - self.expected) / (self.expected + 1.0).sqrt()
    }
}

/// The pairs from one state, across one band of gaps, that ended in one state or event.
#[derive(Clone, Copy, Default)]
struct MoveCount {
    observed: f64,
    expected: f64,
}

/// By the state that is left, then by band of gaps, and then by the first `columns` of [Q R].
pub(super) fn by_gap(records: &Records, matrix: &[f64], columns: usize) -> Vec<Agreement> {
    let ends = band_ends(records);
    let names = records.labels.names();
    let mut agreements = Vec::new();
    for from in 0..records.labels.states.len() {
        for (band, cells) in tally(records, matrix, from, &ends).iter().enumerate() {
            let cells = &cells[..columns];
            if !cells.iter().any(|cell| cell.observed + cell.expected > 0.0) {
                continue;
            }
            let shortest_gap = band.checked_sub(1).map_or(1, |before| ends[before] + 1);
            agreements.extend(cells.iter().zip(&names).map(|(cell, to)| Agreement {
                from: names[from].clone(),
                to: to.clone(),
                shortest_gap,
                longest_gap: ends[band],
                observed: cell.observed as u64,
                expected: cell.expected,
            }));
        }
    }
    agreements
}

/// The longest gap of each band, so that bands have about as many pairs each.
fn band_ends(records: &Records) -> Vec<usize> {
    let total = records.total();
    let mut so_far = 0.0;
    let mut ends = Vec::new();
    for (pair, count) in records.iter() {
        so_far += count;
        let full_bands = (so_far * BANDS as f64 / total) as usize;
        ends.resize(full_bands.max(ends.len()), pair.gap);
    }
    ends.dedup();
    ends
}

/// The observed and expected count in each band and column, of the pairs from one state.
fn tally(records: &Records, matrix: &[f64], from: usize, ends: &[usize]) -> Vec<Vec<MoveCount>> {
    let mut bands = vec![vec![MoveCount::default(); records.labels.width()]; ends.len()];
    follow(records, matrix, from, |gap, counts| {
        let cells = &mut bands[ends.partition_point(|&end| end < gap)];
        for (cell, count) in cells.iter_mut().zip(counts) {
            cell.observed += count.observed;
            cell.expected += count.expected;
        }
    });
    bands
}

/// Whether events come only when visits do: many are expected at gaps after which no visit was
/// made, and next to none is recorded there.
pub(super) fn are_events_dated_by_visits(records: &Records, matrix: &[f64]) -> bool {
    const MANY: f64 = 10.0;
    const NEXT_TO_NONE: f64 = 0.1;
    let labels = &records.labels;
    let visits = records.pairs.iter().filter(|pair| labels.state(pair.to).is_some());
    let gaps_of_visits: Vec<usize> = visits.map(|pair| pair.gap).collect();
    let mut between = MoveCount::default();
    for from in 0..labels.states.len() {
        follow(records, matrix, from, |gap, counts| {
            let events = &counts[labels.states.len()..];
            if gaps_of_visits.binary_search(&gap).is_err() {
                between.observed += events.iter().map(|count| count.observed).sum::<f64>();
                between.expected += events.iter().map(|count| count.expected).sum::<f64>();
            }
        });
    }
    between.expected >= MANY && between.observed <= NEXT_TO_NONE * between.expected
}

/// Tells `hear` of each gap in turn, with the counts of the pairs from one state in each column.
fn follow(
    records: &Records,
    matrix: &[f64],
    from: usize,
    mut hear: impl FnMut(usize, &[MoveCount]),
) {
    let states = records.labels.states.len();
    let width = records.labels.width();
    let mut pairs = records.iter().filter(|(pair, _)| pair.from == from).peekable();
    let longest_gap = pairs.clone().last().map_or(0, |(pair, _)| pair.gap);
    // How many pairs have not yet ended.
    let mut open: f64 = pairs.clone().map(|(_, count)| count).sum();
    let mut chances = after_a_visit(&records.labels, matrix, from);
    // The columns among which a visit is shared.
    let found = if records.law.found_at_visit { width } else { states };
    for gap in 1..=longest_gap {
        let mut cells = vec![MoveCount::default(); width];
        chances = one_period_on(&chances, matrix, states);
        if !records.law.found_at_visit {
            expect(&mut cells[states..], open, &chances[states..]);
            condition_on_no_event(&mut chances, states);
        }
        while let Some((Pair { to, .. }, count)) = pairs.next_if(|(pair, _)| pair.gap == gap) {
            open -= count;
            let Outcome::Seen(column) = to else { continue };
            cells[column].observed += count;
            if column < found {
                expect(&mut cells[..found], count, &chances);
            }
        }
        hear(gap, &cells);
    }
}

/// The chance of each state and event, just after a visit that found a state.
pub(super) fn after_a_visit(labels: &Labels, matrix: &[f64], found: usize) -> Vec<f64> {
    match matrix.chunks(labels.width()).nth(labels.states.len() + found) {
        Some(after) => after.to_vec(),
        None => (0..labels.width()).map(|column| f64::from(column == found)).collect(),
    }
}

/// The chance of each state and event, one period on. An event that has come stays.
pub(super) fn one_period_on(chances: &[f64], matrix: &[f64], states: usize) -> Vec<f64> {
    let rows = || chances[..states].iter().zip(matrix.chunks(chances.len()));
    let arriving = |to: usize| rows().map(|(here, row)| here * row[to]).sum::<f64>();
    (0..chances.len())
        .map(|to| arriving(to) + if to < states { 0.0 } else { chances[to] })
        .collect()
}

pub(super) fn condition_on_no_event(chances: &mut [f64], states: usize) {
    let (belief, events) = chances.split_at_mut(states);
    let operating = belief.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    belief.iter_mut().for_each(|chance| *chance /= operating);
    events.fill(0.0);
}

/// Expects so many more pairs to fall among the cells by these chances.
fn expect(cells: &mut [MoveCount], count: f64, chances: &[f64]) {
    for (cell, chance) in cells.iter_mut().zip(chances) {
        cell.expected += count * chance;
    }
}
