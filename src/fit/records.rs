//! What a history comes down to: how often each move was seen, across each gap.

use indexmap::IndexMap;
use itertools::Itertools;

use super::labels::{Labels, Outcome};
use super::options::FitOptions;
use crate::Model;
use crate::calendar::PeriodLength;
use crate::diagnostics::ErrorKind::TooLarge;
use crate::diagnostics::{NoteKind, Notes, Problem, counted, say, setting};
use crate::model::MAX_PERIOD;

/// Two consecutive observations of a facility, so many periods apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Pair {
    pub gap: usize,
    pub from: usize,
    pub to: Outcome,
}

#[derive(Clone, Debug)]
pub(super) struct Records {
    pub labels: Labels,
    /// The kinds of pair, in order.
    pub pairs: Vec<Pair>,
    /// How often each was seen.
    pub counts: Vec<f64>,
    /// The offset of the first row of each.
    pub offsets: Vec<usize>,
    /// The pairs of each facility that has any. A table of counts has no facilities.
    pub facilities: Vec<Vec<u32>>,
    /// Where each pair that was counted came from, if they are to be put in groups.
    pub origins: Vec<PairOrigin>,
    /// How long a period is, if the records have dates or that was stated.
    pub period: Option<PeriodLength>,
    pub has_dates: bool,
    has_events: bool,
    pub law: PairLaw,
}

/// One facility's pair.
#[derive(Clone, Copy, Debug)]
pub(super) struct PairOrigin {
    /// Its place among the kinds of pair.
    pub pair: u32,
    /// A number that all the facility's pairs share.
    pub facility: usize,
    /// The offset of the row of its first visit.
    pub offset: usize,
}

/// What the chance of a pair is made of, beyond [Q R].
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct PairLaw {
    /// A pair begins from its state's row of A. A matrix then has those rows below the rows of [Q R],
    /// and as wide, with 0 for the events.
    pub has_after: bool,
    /// An event is only known to lie in its gap.
    pub found_at_visit: bool,
}

impl PairLaw {
    pub fn of(options: &FitOptions) -> Self {
        let has_after = |model: &Model| model.rows_of_after().next().is_some();
        let has_own = options.model.as_ref().is_some_and(|model| {
            let mut groups = model.groups().filter_map(|name| model.group(name));
            has_after(model) || options.by.is_some() && groups.any(|group| has_after(&group))
        });
        Self { has_after: options.after || has_own, found_at_visit: options.found_at_visit }
    }
}

/// Pairs as they are read.
#[derive(Default)]
pub(super) struct Collector {
    /// The count of each, and the offset of its first row.
    seen: IndexMap<Pair, (f64, usize), foldhash::fast::RandomState>,
    facilities: Vec<Vec<u32>>,
    /// Only if they are wanted.
    origins: Option<Vec<PairOrigin>>,
}

impl Collector {
    pub fn new(keeps_origins: bool) -> Self {
        Self { origins: keeps_origins.then(Vec::new), ..Self::default() }
    }

    /// Records that the coming facility has a pair which begins in the row at `offset`.
    pub fn trace(&mut self, pair: u32, offset: usize) {
        if let Some(origins) = &mut self.origins {
            origins.push(PairOrigin { pair, facility: self.facilities.len(), offset });
        }
    }

    /// Counts a pair, and gives its number for [`Self::facility`].
    pub fn add(&mut self, pair: Pair, count: f64, offset: usize) -> u32 {
        let entry = self.seen.entry(pair);
        let number = entry.index() as u32;
        let (total, first) = entry.or_insert((0.0, offset));
        *total += count;
        *first = offset.min(*first);
        number
    }

    /// Records that these pairs are those of one facility.
    pub fn facility(&mut self, pairs: Vec<u32>) {
        if !pairs.is_empty() {
            self.facilities.push(pairs);
        }
    }

    /// Sorts everything, so that no result depends on the order of the rows.
    pub fn finish(self, labels: Labels) -> Records {
        let Self { seen, mut facilities, origins } = self;
        let sorted = seen.into_iter().enumerate().sorted_by_key(|&(_, (pair, _))| pair);
        let mut renumbered = vec![0; sorted.len()];
        let mut pairs = Vec::new();
        let mut counts = Vec::new();
        let mut offsets = Vec::new();
        for (number, (pair, (count, offset))) in sorted {
            renumbered[number] = pairs.len() as u32;
            pairs.push(pair);
            counts.push(count);
            offsets.push(offset);
        }
        facilities.iter_mut().flatten().for_each(|pair| *pair = renumbered[*pair as usize]);
        facilities.sort_unstable();
        let renumber =
            |origin: PairOrigin| PairOrigin { pair: renumbered[origin.pair as usize], ..origin };
        let origins = origins.into_iter().flatten().map(renumber).collect();
        let has_events = pairs.iter().any(|pair| labels.is_event(pair.to));
        Records {
            labels,
            pairs,
            counts,
            offsets,
            facilities,
            origins,
            period: None,
            has_dates: false,
            has_events,
            law: PairLaw::default(),
        }
    }
}

impl Records {
    /// Whether no event is recorded, so that each pair's chance is conditional on there being none.
    pub fn is_of_survivors(&self) -> bool {
        !self.has_events
    }

    /// The same kinds of pair, as a table with these counts.
    pub fn with_counts(&self, counts: Vec<f64>) -> Self {
        Self {
            labels: self.labels.clone(),
            pairs: self.pairs.clone(),
            counts,
            offsets: self.offsets.clone(),
            facilities: Vec::new(),
            origins: Vec::new(),
            ..*self
        }
    }

    /// How often some facilities have each kind of pair.
    pub fn counts_of<'a>(&self, facilities: impl IntoIterator<Item = &'a Vec<u32>>) -> Vec<f64> {
        let mut counts = vec![0.0; self.pairs.len()];
        facilities.into_iter().flatten().for_each(|&pair| counts[pair as usize] += 1.0);
        counts
    }

    pub fn iter(&self) -> impl Iterator<Item = (Pair, f64)> + Clone {
        self.pairs.iter().copied().zip(self.counts.iter().copied())
    }

    /// Whether some pair begins or ends in a state.
    pub fn mentions(&self, state: usize) -> bool {
        self.pairs.iter().any(|pair| pair.from == state || pair.to == Outcome::Seen(state))
    }

    /// Whether some pair begins in a state.
    pub fn has_sequel(&self, state: usize) -> bool {
        self.pairs.iter().any(|pair| pair.from == state)
    }

    pub fn total(&self) -> f64 {
        self.counts.iter().sum()
    }

    /// Whether visits were made after more than one gap.
    pub fn has_several_gaps(&self) -> bool {
        let visits = self.pairs.iter().filter(|pair| self.labels.state(pair.to).is_some());
        !visits.map(|pair| pair.gap).all_equal()
    }

    /// How many trials each row of a matrix has had: periods for [Q R], and visits for A.
    pub fn exposures(&self) -> Vec<f64> {
        let states = 0..self.labels.states.len();
        let visits = |state| {
            self.iter().filter(|(pair, _)| pair.from == state).map(|(_, count)| count).sum()
        };
        let of_after = states.clone().filter(|_| self.law.has_after).map(visits);
        states.map(|state| self.exposure(state)).chain(of_after).collect()
    }

    /// About how many periods facilities spent in a state. A pair's gap is shared by its two ends.
    pub fn exposure(&self, state: usize) -> f64 {
        let periods = self.iter().map(|(Pair { gap, from, to }, count)| {
            let last = self.labels.state(to).unwrap_or(from);
            // The first period is spent in the state that is left, and the others are halved.
            let later_half = (gap - 1) as f64 / 2.0;
            let share = |end: usize| f64::from(u8::from(end == state));
            count * (share(from) * (later_half + 1.0) + share(last) * later_half)
        });
        periods.sum()
    }
}

/// The gap between two observations, unless it is past the limit.
pub(super) fn checked_gap(gap: u64) -> Result<usize, Box<Problem>> {
    if gap <= MAX_PERIOD as u64 {
        return Ok(gap as usize);
    }
    Err(TooLarge.because(
        format!("a gap of {gap} periods is past the limit of {MAX_PERIOD}"),
        say!("correct it, or count in longer periods, as ", setting("period"), " does for dates"),
    ))
}

/// Counts the rows that only repeat a facility's event in a note, if there are any.
pub(super) fn tell_of_repeated_events(rows: usize, notes: &mut Notes) {
    if rows > 0 {
        let note = format!("left out {} in which an event is repeated", counted(rows, "row"));
        notes.tell(NoteKind::Rows, note);
    }
}

#[cfg(test)]
pub(super) mod tests {
    use super::*;

    /// From lines of `from,to,gap,count`, about the states A and B and the event D.
    pub fn records(counts: &str) -> Records {
        let mut collector = Collector::default();
        for line in counts.lines() {
            let (from, to, gap, count) = line.split(',').collect_tuple().unwrap();
            let to = "ABD".find(to).map_or(Outcome::Operating, Outcome::Seen);
            let pair = Pair { gap: gap.parse().unwrap(), from: "AB".find(from).unwrap(), to };
            collector.add(pair, count.parse().unwrap(), 0);
        }
        collector.finish(Labels::new(vec!["A".into(), "B".into()], vec!["D".into()]))
    }
}
