//! What must be remembered of the runs: whole numbers, whose sums do not depend on their order.

use std::sync::Arc;

use itertools::Itertools;

use super::means::{Mean, SampledEndTime, SampledRule};
use crate::study::rules::Rule;
use crate::{Model, Period};

/// A run is given up after so many changes of state, and so was followed for at least as many periods.
pub(super) const MAX_STAYS: usize = 1_000_000;
/// The experiment is given up once a block has more unfinished runs than this.
const MAX_UNFINISHED: u64 = 16;
/// End times have a bin each up to this power of 2, and then 1,024 bins for each doubling.
const EXACT_BITS: u32 = 14;
const BIN_BITS: u32 = 10;

/// A *stage* is a number of inspection periods that have passed.
#[derive(Clone)]
pub(crate) struct RunTally {
    /// The distinct periods in which some rule inspects, ascending.
    periods: Arc<[u64]>,
    /// By state and stage, the runs that entered less those that left.
    flow: Vec<i64>,
    /// By event and stage, the runs that ended.
    ends: Vec<EndTimes>,
    bins: Vec<u64>,
    latest: u64,
    endless: u64,
    unfinished: u64,
}

/// How many runs ended, and the sums of their end times and of the squares of those.
#[derive(Clone, Copy, Default)]
struct EndTimes {
    count: u64,
    sum: u128,
    squares: u128,
}

impl EndTimes {
    #[inline]
    fn add(&mut self, other: Self) {
        self.count += other.count;
        self.sum += other.sum;
        self.squares = self.squares.saturating_add(other.squares);
    }
}

impl RunTally {
    pub(super) fn new(model: &Model, periods: impl Iterator<Item = Period>) -> Self {
        let finite = periods.filter_map(|period| {
            if let Period::At(period) = period { Some(period as u64) } else { None }
        });
        let periods: Arc<[u64]> = finite.sorted().dedup().collect();
        Self {
            flow: vec![0; model.states().len() * (periods.len() + 1)],
            ends: vec![EndTimes::default(); model.events().len() * (periods.len() + 1)],
            periods,
            bins: Vec::new(),
            latest: 0,
            endless: 0,
            unfinished: 0,
        }
    }

    #[inline]
    fn at(&self, row: usize, stage: usize) -> usize {
        row * (self.periods.len() + 1) + stage
    }

    pub(super) fn has_passed_all(&self, stage: usize) -> bool {
        stage == self.periods.len()
    }

    /// Whether so many runs were given up that going on would only waste time.
    pub(super) fn is_hopeless(&self) -> bool {
        self.unfinished > MAX_UNFINISHED
    }

    /// Records that `runs` stay in `state` up to just before `period`, and returns the stage then.
    #[inline]
    pub(super) fn stay(&mut self, state: usize, stage: usize, period: u64, runs: u64) -> usize {
        let later = self.periods.partition_point(|&known| known < period);
        let entered = self.at(state, stage);
        let left = self.at(state, later);
        self.flow[entered] += runs as i64;
        self.flow[left] -= runs as i64;
        later
    }

    #[inline]
    pub(super) fn end(&mut self, event: usize, stage: usize, period: u64, runs: u64) {
        let at = self.at(event, stage);
        let sum = u128::from(period) * u128::from(runs);
        self.ends[at].add(EndTimes { count: runs, sum, squares: sum * u128::from(period) });
        let bin = bin_of(period);
        if bin >= self.bins.len() {
            self.bins.resize(bin + 1, 0);
        }
        self.bins[bin] += runs;
        self.latest = self.latest.max(period);
    }

    /// Records a run that is taken to stay in `state` from here on.
    pub(super) fn abandon(&mut self, state: usize, stage: usize, endless: bool) {
        self.stay(state, stage, u64::MAX, 1);
        if endless {
            self.endless += 1;
        } else {
            self.unfinished += 1;
        }
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.flow.iter_mut().zip(&other.flow).for_each(|(ours, theirs)| *ours += theirs);
        for (ours, theirs) in self.ends.iter_mut().zip(&other.ends) {
            ours.add(*theirs);
        }
        self.bins.resize(self.bins.len().max(other.bins.len()), 0);
        self.bins.iter_mut().zip(&other.bins).for_each(|(ours, theirs)| *ours += theirs);
        self.latest = self.latest.max(other.latest);
        self.endless += other.endless;
        self.unfinished += other.unfinished;
    }

    pub fn runs(&self) -> u64 {
        self.bins.iter().sum::<u64>() + self.endless + self.unfinished
    }

    /// A rule's means, with the penalties and the closure of `model`.
    pub fn score(&self, model: &Model<f64>, rule: Rule, period: Period) -> SampledRule {
        let stage = match period {
            Period::At(period) if self.unfinished == 0 || period < MAX_STAYS => {
                self.periods.binary_search(&(period as u64)).ok()
            }
            Period::Never => Some(self.periods.len()),
            _ => None,
        };
        let Some(stage) = stage else {
            return SampledRule {
                rule,
                period,
                caught: None,
                value: None,
                value_with_closure: None,
            };
        };
        let runs = self.runs();
        let (sum, squares) = self.earned_by_ended(model.penalties(), stage);
        let Some(&inspected) = self.periods.get(stage) else {
            let value = self.value_of_never(sum, squares);
            return SampledRule {
                rule,
                period,
                caught: Some(Mean::of(runs, 0.0, 0.0)),
                value,
                value_with_closure: value,
            };
        };
        let found = (0..model.states().len())
            .map(|state| {
                self.flow[self.at(state, 0)..=self.at(state, stage)].iter().sum::<i64>() as f64
            })
            .collect_vec();
        let value = |cost: f64| {
            let earned =
                model.closure_chances().iter().map(|chance| inspected as f64 - cost * chance);
            let (sum, squares) = found.iter().zip(earned).fold((sum, squares), add_runs);
            Some(Mean::of(runs, sum, squares))
        };
        let caught = found.iter().sum();
        SampledRule {
            rule,
            period,
            caught: Some(Mean::of(runs, caught, caught)),
            value: value(0.0),
            value_with_closure: value(*model.closure_penalty()),
        }
    }

    /// The sum of what was earned by the runs that ended up to a stage, and the sum of its squares.
    fn earned_by_ended(&self, penalties: &[f64], last_stage: usize) -> (f64, f64) {
        let mut sum = 0.0;
        let mut squares = 0.0;
        for ((event, penalty), stage) in
            penalties.iter().enumerate().cartesian_product(0..=last_stage)
        {
            let ended = self.ends[self.at(event, stage)];
            let count = ended.count as f64;
            let ends = ended.sum as f64;
            // A run that ends in period t has earned t − 1, less the penalty.
            let loss = penalty + 1.0;
            sum += ends - count * loss;
            squares += ended.squares as f64 - 2.0 * loss * ends + count * loss * loss;
        }
        (sum, squares)
    }

    /// From the sums over the runs that ended. One endless run makes it infinite, and otherwise one
    /// unfinished run leaves it unknown.
    fn value_of_never(&self, sum: f64, squares: f64) -> Option<Mean> {
        if self.endless == 0 && self.unfinished > 0 {
            return None;
        }
        let sum = if self.endless > 0 { f64::INFINITY } else { sum };
        let value = Mean::of(self.runs(), sum, squares);
        Some(if value.mean.is_finite() { value } else { Mean { error: f64::NAN, ..value } })
    }

    /// Each end time that occurred, and how often.
    pub fn histogram(&self) -> impl Iterator<Item = (f64, u64)> {
        self.bins
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0)
            .map(|(bin, &count)| (start_of(bin) as f64, count))
    }

    pub fn end_time(&self) -> SampledEndTime {
        let runs = self.runs();
        let endless = self.endless;
        let unfinished = self.unfinished;
        let beyond = if endless > 0 { f64::INFINITY } else { f64::NAN };
        let total =
            |part: fn(&EndTimes) -> u128| self.ends.iter().map(|cell| part(cell) as f64).sum();
        let all_ended = endless + unfinished == 0;
        let mean = if all_ended {
            Mean::of(runs, total(|cell| cell.sum), total(|cell| cell.squares))
        } else {
            Mean { mean: beyond, error: f64::NAN }
        };
        let mut below = 0;
        let median = self.histogram().find(|(_, count)| {
            below += count;
            2 * below >= runs
        });
        SampledEndTime {
            mean,
            sd: if all_ended { mean.error * (runs as f64).sqrt() } else { beyond },
            median: median.map_or(beyond, |(period, _)| period),
            min: self.histogram().next().map_or(beyond, |(period, _)| period),
            max: if all_ended { self.latest as f64 } else { beyond },
            endless,
            unfinished,
        }
    }
}

/// Adds `count` runs that earned `each` to a sum and a sum of squares.
fn add_runs((sum, squares): (f64, f64), (count, each): (&f64, f64)) -> (f64, f64) {
    (sum + count * each, squares + count * each * each)
}

#[inline]
fn bin_of(period: u64) -> usize {
    if period < 1 << EXACT_BITS {
        return period as usize;
    }
    let doublings = period.ilog2() - EXACT_BITS;
    let within = (period >> (period.ilog2() - BIN_BITS)) as usize - (1 << BIN_BITS);
    (1 << EXACT_BITS) + ((doublings as usize) << BIN_BITS) + within
}

/// The first end time in a bin.
fn start_of(bin: usize) -> u64 {
    let Some(coarse) = bin.checked_sub(1 << EXACT_BITS) else { return bin as u64 };
    (((1 << BIN_BITS) + coarse % (1 << BIN_BITS)) as u64)
        << ((coarse >> BIN_BITS) as u32 + EXACT_BITS - BIN_BITS)
}
