//! Sorting by exact score, from scores that are only known to lie in intervals.

use std::hint::black_box;

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;

use super::number::{POWERS_OF_TEN, shortest_decimal};
use super::part::Inputs;
use super::{Assessment, Facility, Id, Portfolio};
use crate::TooMuchWork;
use crate::fast::Estimate;
use crate::scalar::Scalar;

/// How many rows are brought into the cache together.
const FETCHED: usize = 256;

/// The facilities of a portfolio, the most urgent first.
pub struct Ranking<'a> {
    assessment: Assessment<'a>,
    order: Vec<Entry>,
    fallbacks: usize,
}

/// A facility whose score is from `low` to `low + 2 error`.
#[derive(Clone, Copy)]
struct Entry {
    low: f64,
    /// If this is 0, the score is exactly the shortest decimal of `low`.
    error: f32,
    id: Id,
}

/// What a score is determined by.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Decimal(u64),
    Inputs(Inputs<'a>),
}

impl<'a> Ranking<'a> {
    pub(super) fn new(assessment: Assessment<'a>) -> Result<Self, TooMuchWork> {
        let portfolio = assessment.portfolio;
        let terminal = (0..portfolio.overrides.model.states().len())
            .map(|state| portfolio.overrides.layout.is_terminal(state))
            .collect_vec();
        let entry = |id: Id| {
            let (part, row) = portfolio.locate(id);
            let label = part.labels[row];
            let state_is_certain = label.elapsed == 0 || terminal[usize::from(label.state)];
            Entry::new(
                assessment.estimates[id.part()][row],
                state_is_certain.then_some(part.places[row]),
                id,
            )
        };
        let mut ids = Vec::with_capacity(assessment.estimates.iter().map(Vec::len).sum());
        portfolio
            .parts
            .iter()
            .enumerate()
            .for_each(|(at, part)| ids.extend(part.kept().map(|row| Id::new(at, row))));
        let mut order: Vec<Entry> = ids.into_par_iter().map(entry).collect();
        sort(&mut order, rayon::current_num_threads());

        let mut highest = f64::NEG_INFINITY;
        let overlap = |before: &Entry, next: &Entry| {
            highest = highest.max(before.high());
            next.low <= highest
        };
        let clusters =
            order.chunk_by_mut(overlap).filter(|cluster| cluster.len() > 1).collect_vec();
        let settled: Vec<_> =
            clusters.into_par_iter().map(|cluster| settle(portfolio, cluster)).collect();
        let compared: Vec<Id> = settled.into_iter().flatten_ok().try_collect()?;
        let fallbacks = assessment.fallbacks()
            + compared.iter().filter(|id| assessment.fallen.binary_search(id).is_err()).count();
        Ok(Self { assessment, order, fallbacks })
    }

    /// How many facilities there are.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// The facilities in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.slice(0..self.len())
    }

    /// Those in a range of places, counting from 0, as far as there are any.
    #[inline]
    pub fn slice(
        &self,
        places: std::ops::Range<usize>,
    ) -> impl ExactSizeIterator<Item = Facility<'_>> {
        let entries = self.order.get(places.start..places.end.min(self.len())).unwrap_or_default();
        entries.iter().enumerate().map(move |(at, entry)| {
            if at % FETCHED == 0 {
                self.fetch(&entries[at..entries.len().min(at + FETCHED)]);
            }
            self.assessment.facility(entry.id)
        })
    }

    /// Brings rows into the cache. In loops this tight their misses overlap, and cost far less.
    fn fetch(&self, entries: &[Entry]) {
        let (parts, estimates) = (&self.assessment.portfolio.parts, &self.assessment.estimates);
        let rows = || entries.iter().map(|entry| (entry.id.part(), entry.id.row()));
        black_box(rows().fold(0, |all, (part, row)| {
            all | estimates[part][row].due_in | u32::from(parts[part].labels[row].state)
        }));
        black_box(
            rows().fold(0, |all, (part, row)| all | parts[part].touch(&parts[part].labels[row])),
        );
    }

    /// Whether the engine's work limit left some facility's wait undecided.
    pub fn has_undecided(&self) -> bool {
        self.assessment
            .fallen
            .iter()
            .any(|&id| self.assessment.facility(id).due_in == super::Due::Undecided)
    }

    /// How many of them needed the exact engine, for their wait or for their place.
    pub fn fallbacks(&self) -> usize {
        self.fallbacks
    }
}

impl Entry {
    /// A facility whose state is certain has that state's gain as its score. If that is a decimal of
    /// a few `places`, rounding the float to them gives it exactly, and ties cost nothing.
    fn new(estimate: Estimate, places: Option<u8>, id: Id) -> Self {
        let Estimate { score, error, .. } = estimate;
        match places.and_then(|places| POWERS_OF_TEN.get(usize::from(places))) {
            // Adding 0 turns −0 into 0.
            Some(scale) if f64::from(error) * scale < 0.5 && score.abs() * scale < 1e14 => {
                Self { low: (score * scale).round() / scale + 0.0, error: 0.0, id }
            }
            _ if error.is_finite() => Self { low: score - f64::from(error), error, id },
            _ => Self { low: f64::NEG_INFINITY, error, id },
        }
    }

    fn high(&self) -> f64 {
        if self.error.is_finite() { self.low + 2.0 * f64::from(self.error) } else { f64::INFINITY }
    }
}

/// The standard sort is about twice as fast as rayon's, so each thread gets a range to use it on.
fn sort(entries: &mut [Entry], threads: usize) {
    let order = |a: &Entry, b: &Entry| a.low.total_cmp(&b.low);
    if threads < 2 || entries.len() < 10_000 {
        return entries.sort_unstable_by(order);
    }
    let (lower, _, upper) =
        entries.select_nth_unstable_by(entries.len() / threads * (threads / 2), order);
    rayon::join(|| sort(lower, threads / 2), || sort(upper, threads - threads / 2));
}

/// Sorts facilities whose intervals overlap, and returns those that the engine was needed for.
fn settle(portfolio: &Portfolio, cluster: &mut [Entry]) -> Result<Vec<Id>, TooMuchWork> {
    let identity = |entry: &Entry| match entry.error {
        0.0 => Identity::Decimal(entry.low.to_bits()),
        _ => Identity::Inputs(portfolio.parts[entry.id.part()].inputs(entry.id.row())),
    };
    let mut distinct: IndexMap<Identity, Entry, foldhash::fast::FixedState> = IndexMap::default();
    let index = |entry: &Entry| {
        let slot = distinct.entry(identity(entry));
        let index = slot.index();
        slot.or_insert(*entry);
        index
    };
    let indices = cluster.iter().map(index).collect_vec();

    let (mut levels, mut compared) = (vec![0; distinct.len()], Vec::new());
    if distinct.len() > 1 {
        let score = |entry: Entry| match entry.error {
            0.0 => Ok(shortest_decimal(entry.low)),
            _ => portfolio.exactly(entry.id, |outlook, _| outlook.score()),
        };
        let scores: Vec<_> =
            distinct.into_values().collect_vec().into_par_iter().map(score).collect();
        let scores: Vec<_> = scores.into_iter().try_collect()?;
        let mut ascending = (0..scores.len()).collect_vec();
        ascending.par_sort_by(|&a, &b| scores[a].compare(&scores[b]));
        for (&lower, &higher) in ascending.iter().tuple_windows() {
            levels[higher] =
                levels[lower] + usize::from(scores[lower].compare(&scores[higher]).is_lt());
        }
        compared.extend(cluster.iter().filter(|entry| entry.error > 0.0).map(|entry| entry.id));
    }

    let key = |(entry, index): (&Entry, usize)| {
        (levels[index], portfolio.parts[entry.id.part()].names(entry.id.row()).0, entry.id)
    };
    let mut keys = cluster.iter().zip(indices).map(key).collect_vec();
    keys.par_sort_unstable();
    cluster.iter_mut().zip(keys).for_each(|(entry, (.., id))| entry.id = id);
    Ok(compared)
}
