//! Sorting facilities by score, from floats that are only known to be near their scores.

use std::ops::Range;

use itertools::Itertools;
use rayon::prelude::*;

use super::assess::{MAX_ERROR, Method, Scores};
use super::facility::Facility;
use super::members::Portfolio;
use super::part::{Id, Part};
use super::ties::{round_if_certain, settle};
use crate::TooMuchWork;
use crate::fast::Estimate;

/// The facilities of a portfolio, the most urgent first.
#[derive(Debug)]
pub struct Ranking<'a> {
    portfolio: &'a Portfolio,
    order: Order,
}

/// A portfolio's rows, scored and sorted.
#[derive(Debug)]
pub(super) struct Order {
    scores: Scores,
    keys: Vec<u64>,
    packing: Packing,
    pub fallbacks: usize,
}

/// Single words sort fastest. So a key is a score's leading bits, and then its row in this mask.
#[derive(Clone, Copy, Debug)]
struct Packing(u64);

impl Portfolio {
    /// Scores the facilities and sorts them: the lowest score first, and equal ones by identifier.
    ///
    /// `progress` hears how many are done. It fails if an exact score is past the work limit.
    pub fn rank(
        &self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Ranking<'_>, TooMuchWork> {
        Ok(Ranking { portfolio: self, order: Order::new(self, method, &progress)? })
    }
}

impl Ranking<'_> {
    /// How many facilities there are.
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The facilities in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.slice(0..self.len())
    }

    /// Those in a range of places, counting from 0, as far as there are any.
    pub fn slice(&self, places: Range<usize>) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.order.slice(self.portfolio, places)
    }

    /// Whether the engine's work limit left some facility's wait undecided.
    pub fn has_undecided(&self) -> bool {
        self.order.has_undecided()
    }

    /// How many of them needed the exact engine, for their wait or for their place.
    pub fn fallbacks(&self) -> usize {
        self.order.fallbacks
    }
}

impl Order {
    pub fn new(
        portfolio: &Portfolio,
        method: Method,
        progress: &(dyn Fn(usize) + Sync),
    ) -> Result<Self, TooMuchWork> {
        let mut scores = Scores::new(portfolio, method, progress)?;
        let packing = Packing::for_parts(portfolio.parts.len());
        let mut keys = vec![0; portfolio.len()];
        let mut rest = &mut keys[..];
        let shares = portfolio
            .parts
            .iter()
            .map_while(|part| rest.split_off_mut(..part.kept().count()))
            .collect_vec();
        (shares, &portfolio.parts, &mut scores.estimates).into_par_iter().enumerate().for_each(
            |(at, (keys, part, estimates))| {
                round_if_certain(portfolio, part, estimates);
                packing.fill(keys, at, part, estimates);
            },
        );
        keys.par_sort_unstable();

        let close_runs = keys.par_chunk_by_mut(|&lower, &higher| packing.are_close(lower, higher));
        let settled = close_runs
            .filter(|run| run.len() > 1)
            .map(|run| packing.sort_exactly(run, portfolio, &scores));
        let compared: Vec<Id> =
            settled.collect::<Vec<_>>().into_iter().flatten_ok().try_collect()?;
        let only_compared = compared.iter().filter(|id| scores.fallen.binary_search(id).is_err());
        Ok(Self { fallbacks: scores.fallen.len() + only_compared.count(), scores, keys, packing })
    }

    pub fn len(&self) -> usize {
        self.keys.len()
    }

    #[inline(always)]
    pub fn slice<'a>(
        &'a self,
        portfolio: &'a Portfolio,
        places: Range<usize>,
    ) -> impl ExactSizeIterator<Item = Facility<'a>> {
        let keys = self.keys.get(places.start..places.end.min(self.len())).unwrap_or_default();
        keys.iter().map(|&key| self.scores.facility(portfolio, self.packing.id(key)))
    }

    pub fn has_undecided(&self) -> bool {
        self.scores.fallen.iter().any(|&id| self.scores.of(id).due_in == Estimate::UNSURE)
    }
}

impl Packing {
    const SIGN: u64 = 1 << 63;

    fn for_parts(parts: usize) -> Self {
        Self(u64::from(Id::new(parts, 0).0).next_power_of_two() - 1)
    }

    /// The keys of a part's kept rows.
    fn fill(self, keys: &mut [u64], at: usize, part: &Part, estimates: &[Estimate]) {
        for (key, row) in keys.iter_mut().zip(part.kept()) {
            // Cutting bits from an infinity would leave something that is no number.
            let bits = estimates[row].score.clamp(-1e300, 1e300).to_bits();
            // Floats are in the order of their bits, once negative ones are reversed and put first.
            let ordered = if bits & Self::SIGN == 0 { bits | Self::SIGN } else { !bits };
            *key = ordered & !self.0 | u64::from(Id::new(at, row).0);
        }
    }

    fn id(self, key: u64) -> Id {
        Id((key & self.0) as u32)
    }

    /// Whether the exact scores could be in the other order than that of these neighbouring keys.
    fn are_close(self, lower: u64, higher: u64) -> bool {
        let float =
            |key: u64| f64::from_bits(if key & Self::SIGN == 0 { !key } else { key ^ Self::SIGN });
        let (most, least) = (float(lower | self.0), float(higher & !self.0));
        // A large score is the nearest float, so its error is relative.
        least - most <= 2.0 * f64::from(MAX_ERROR) + 16.0 * f64::EPSILON * most.abs()
    }

    /// Sorts a run of close keys, and returns the rows that the engine was needed for.
    fn sort_exactly(
        self,
        run: &mut [u64],
        portfolio: &Portfolio,
        scores: &Scores,
    ) -> Result<Vec<Id>, TooMuchWork> {
        let mut rows = run.iter().map(|&key| (self.id(key), scores.of(self.id(key)))).collect_vec();
        let compared = settle(portfolio, &mut rows)?;
        run.iter_mut().zip(rows).for_each(|(key, (id, _))| *key = id.0.into());
        Ok(compared)
    }
}
