//! Observed against expected counts, by gap.
//!
//! A visit's date is chosen, and an event's is not, so they are expected in different ways. The
//! visits after each gap are shared among the states by the model's belief then. Events are
//! expected from each pair in every period until it ends, at the model's chance in that period.

use itertools::Itertools;

use super::records::{Outcome, Pair, Records};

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

/// By the state that is left, then by band of gaps, and then by the first `columns` of [Q R].
pub(super) fn by_gap(records: &Records, matrix: &[f64], columns: usize) -> Vec<Agreement> {
    let ends = band_ends(records);
    let names = records.labels.names();
    let mut agreements = Vec::new();
    for from in 0..records.labels.states.len() {
        let mut bands = tally(records, matrix, from, &ends).into_iter().enumerate().collect_vec();
        bands.retain(|(_, cells)| {
            cells[..columns].iter().any(|&(observed, expected)| observed + expected > 0.0)
        });
        for (band, cells) in bands {
            agreements.extend(cells.into_iter().zip(&names).take(columns).map(
                |((observed, expected), to)| Agreement {
                    from: names[from].clone(),
                    to: to.clone(),
                    shortest_gap: band.checked_sub(1).map_or(1, |before| ends[before] + 1),
                    longest_gap: ends[band],
                    observed: observed as u64,
                    expected,
                },
            ));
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
        ends.resize(((so_far * BANDS as f64 / total) as usize).max(ends.len()), pair.gap);
    }
    ends.dedup();
    ends
}

/// The observed and expected count in each band and column, of the pairs from one state.
fn tally(records: &Records, matrix: &[f64], from: usize, ends: &[usize]) -> Vec<Vec<(f64, f64)>> {
    let states = records.labels.states.len();
    let width = records.labels.width();
    let mut pairs = records.iter().filter(|(pair, _)| pair.from == from).peekable();
    let mut open: f64 = pairs.clone().map(|(_, count)| count).sum();
    let mut bands = vec![vec![(0.0, 0.0); width]; ends.len()];
    let mut belief = (0..states).map(|state| f64::from(u8::from(state == from))).collect_vec();
    for gap in 1..=pairs.clone().last().map_or(0, |(pair, _)| pair.gap) {
        let cells = &mut bands[ends.partition_point(|&end| end < gap)];
        let chance = |to: usize| {
            belief.iter().zip(matrix.chunks(width)).map(|(here, row)| here * row[to]).sum::<f64>()
        };
        let next = (0..width).map(chance).collect_vec();
        let operating = next[..states].iter().sum::<f64>().max(f64::MIN_POSITIVE);
        belief = next[..states].iter().map(|mass| mass / operating).collect();
        cells
            .iter_mut()
            .zip(&next)
            .skip(states)
            .for_each(|((_, expected), chance)| *expected += open * chance);
        while let Some((Pair { to, .. }, count)) = pairs.next_if(|(pair, _)| pair.gap == gap) {
            open -= count;
            let Outcome::Seen(column) = to else { continue };
            cells[column].0 += count;
            if column < states {
                cells
                    .iter_mut()
                    .zip(&belief)
                    .for_each(|((_, expected), chance)| *expected += count * chance);
            }
        }
    }
    bands
}
