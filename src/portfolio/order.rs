//! Sorting by exact score, from scores that are only known to lie in intervals.

use std::hint::black_box;
use std::ops::Range;

use indexmap::IndexMap;
use itertools::Itertools;
use rayon::prelude::*;

use super::number::shortest_decimal;
use super::part::Inputs;
use super::sort::{Entry, sorted};
use super::{Assessment, Facility, Id, Portfolio};
use crate::TooMuchWork;
use crate::fast::{Estimate, POWERS_OF_TEN};
use crate::scalar::Scalar;

/// How many names are brought into the cache together.
const FETCHED: usize = 256;

/// The facilities of a portfolio, the most urgent first.
pub struct Ranking<'a> {
    assessment: Assessment<'a>,
    order: Vec<Entry>,
    fallbacks: usize,
}

/// What a score is determined by.
#[derive(PartialEq, Eq, Hash)]
enum Identity<'a> {
    Decimal(u64),
    Inputs(Inputs<'a>),
}

impl<'a> Ranking<'a> {
    pub(super) fn new(mut assessment: Assessment<'a>) -> Result<Self, TooMuchWork> {
        let portfolio = assessment.portfolio;
        let terminal = (0..portfolio.overrides.model.states().len())
            .map(|state| portfolio.overrides.layout.is_terminal(state))
            .collect_vec();
        let (mut order, clusters) =
            sorted(&portfolio.parts, &mut assessment.estimates, |part, estimates| {
                for ((estimate, label), &places) in
                    estimates.iter_mut().zip(&part.labels).zip(&part.places)
                {
                    if (label.elapsed == 0) | terminal[usize::from(label.state)] {
                        round_to_exact(estimate, places);
                    }
                }
            });

        let (mut rest, mut done) = (&mut order[..], 0);
        let cut = |cluster: Range<usize>| {
            let taken = rest.split_off_mut(..cluster.end - done)?;
            Some(&mut taken[cluster.start - std::mem::replace(&mut done, cluster.end)..])
        };
        let clusters = clusters.into_iter().filter_map(cut).collect_vec();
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
    pub fn slice(&self, places: Range<usize>) -> impl ExactSizeIterator<Item = Facility<'_>> {
        let entries = self.order.get(places.start..places.end.min(self.len())).unwrap_or_default();
        Sites { assessment: &self.assessment, entries }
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

/// The facilities of some entries, with their names fetched ahead.
struct Sites<'a> {
    assessment: &'a Assessment<'a>,
    entries: &'a [Entry],
}

impl Sites<'_> {
    /// Brings the next names into the cache. In a loop this tight their misses overlap.
    fn fetch(&self) {
        let parts = &self.assessment.portfolio.parts;
        let next = self.entries.iter().take(FETCHED);
        black_box(next.fold(0, |all, entry| all | parts[entry.id.part()].touch(&entry.label)));
    }
}

impl<'a> Iterator for Sites<'a> {
    type Item = Facility<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Facility<'a>> {
        if self.entries.len().is_multiple_of(FETCHED) {
            self.fetch();
        }
        let Entry { estimate, label, id } = self.entries.split_off_first()?;
        Some(self.assessment.describe(*id, label, estimate))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.entries.len(), Some(self.entries.len()))
    }
}

impl ExactSizeIterator for Sites<'_> {}

/// A facility whose state is certain has that state's gain as its score. If that is a decimal of
/// a few `places`, rounding the float to them gives it exactly, and ties cost nothing.
fn round_to_exact(estimate: &mut Estimate, places: u8) {
    if let Some(scale) = POWERS_OF_TEN.get(usize::from(places))
        && f64::from(estimate.error) * scale < 0.5
        && estimate.score.abs() * scale < 1e14
    {
        // Adding 0 turns −0 into 0.
        (estimate.score, estimate.error) = ((estimate.score * scale).round() / scale + 0.0, 0.0);
    }
}

/// Sorts facilities whose intervals overlap, and returns those that the engine was needed for.
fn settle(portfolio: &Portfolio, cluster: &mut [Entry]) -> Result<Vec<Id>, TooMuchWork> {
    // Exact decimals overlap only if they are equal.
    if cluster.iter().all(|entry| entry.estimate.error == 0.0) {
        sort_by_level(portfolio, cluster, std::iter::repeat(0));
        return Ok(Vec::new());
    }
    let identity = |entry: &Entry| match entry.estimate.error {
        0.0 => Identity::Decimal(entry.estimate.score.to_bits()),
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
        let score = |entry: Entry| match entry.estimate.error {
            0.0 => Ok(shortest_decimal(entry.estimate.score)),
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
        compared.extend(
            cluster.iter().filter(|entry| entry.estimate.error > 0.0).map(|entry| entry.id),
        );
    }

    sort_by_level(portfolio, cluster, indices.into_iter().map(|index| levels[index]));
    Ok(compared)
}

/// Sorts facilities by the levels of their scores, and then by identifier.
fn sort_by_level(
    portfolio: &Portfolio,
    cluster: &mut [Entry],
    levels: impl Iterator<Item = usize>,
) {
    let unsorted = cluster.to_vec();
    let key = |(at, (entry, level)): (usize, (&Entry, usize))| {
        let facility = portfolio.parts[entry.id.part()].names_of(&unsorted[at].label).0;
        // The first bytes, as a number, mostly settle it without a visit to the text.
        let head = std::array::from_fn(|at| facility.as_bytes().get(at).copied().unwrap_or(0));
        (level, u64::from_be_bytes(head), facility, entry.id, at)
    };
    let mut keys = unsorted.iter().zip(levels).enumerate().map(key).collect_vec();
    keys.sort_unstable();
    cluster.iter_mut().zip(keys).for_each(|(entry, (.., at))| *entry = unsorted[at]);
}
