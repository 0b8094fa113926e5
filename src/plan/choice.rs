//! Choosing one period's visits: those at their deadline, enough of those whose deadlines will bunch,
//! and then the highest keys.
//!
//! For each later period d, the visits that must be made by then may exceed what periods 1 to d can
//! hold. The excess must be made now, by the highest keys among those that lessen it. With equal
//! efforts and one `max_gap`, these sets are nested, and so nobody is late who need not be.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::fleet::Fleet;

/// Less effort than this, in units, is the rounding of fractions.
const CRUMB: f64 = 1e-9;

/// Why a facility is visited when it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// It has reached its deadline, or has never been visited.
    Deadline,
    /// Its deadline is later, but too many fall due together.
    BroughtForward,
    /// A visit then gains more than the capacity is worth to others.
    Priority,
    /// There is room, and the visit still repays its own cost.
    SpareCapacity,
}

/// A facility, or a fraction that stands for follow-up visits.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// The higher, the sooner. Of equal keys, the earlier candidate comes first.
    pub key: f64,
    /// In units. What is chosen is taken off it.
    pub effort: f64,
    pub deadline: Option<Deadline>,
    /// Whether `min_gap` has passed.
    pub is_allowed: bool,
    /// Whether to visit it if there is room.
    pub is_wanted: bool,
    /// Whether a part of it may be chosen.
    pub is_divisible: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Deadline {
    /// The periods until it, which are negative once it has passed.
    pub left: i32,
    /// `max_gap`.
    pub every: u32,
}

pub(super) struct Pick {
    pub candidate: usize,
    /// In units.
    pub effort: f64,
    pub reason: Reason,
}

/// What a period can hold, in units.
#[derive(Clone, Copy)]
pub(super) struct Room {
    whole: f64,
    /// What can be counted on, however the efforts fit together.
    sure: f64,
    smallest_effort: f64,
    /// How many periods to look ahead.
    foresight: usize,
}

struct Chooser<'a> {
    candidates: &'a mut [Candidate],
    room: Room,
    left: f64,
    picks: Vec<Pick>,
}

/// Candidates, of which the highest key comes out first.
type Queue = BinaryHeap<(i64, Reverse<u32>)>;

impl Reason {
    /// As JSON and tables have it.
    pub(crate) fn word(self) -> &'static str {
        match self {
            Self::Deadline => "deadline",
            Self::BroughtForward => "brought-forward",
            Self::Priority => "priority",
            Self::SpareCapacity => "spare-capacity",
        }
    }
}

impl Room {
    pub fn of(fleet: &Fleet, whole: f64) -> Self {
        let efforts = fleet.kinds.iter().map(|kind| kind.units);
        let (smallest_effort, largest) = efforts.minmax().into_option().unwrap_or((1.0, 1.0));
        // A period is filled until the next visit does not fit, and that leaves less than half of it.
        let sure = (whole - (largest - 1.0)).max((whole / 2.0).floor() + 1.0).min(whole);
        let total: f64 = fleet.kinds.iter().map(|kind| kind.units * kind.count as f64).sum();
        let longest_gap = fleet.outlooks.iter().filter_map(|outlook| outlook.limits.max).max();
        // By then there has been room to visit every facility twice.
        let enough = (2.0 * total / sure).ceil() as usize;
        Self { whole, sure, smallest_effort, foresight: longest_gap.unwrap_or(0).min(enough) }
    }
}

impl Deadline {
    /// Whether a visit now leaves one fewer to be made within so many more periods.
    fn is_relieved_by_a_visit(self, periods: usize) -> bool {
        (periods % self.every as usize) as i32 >= self.left
    }
}

/// The visits of this period, in the order in which they were chosen.
pub(super) fn choose(candidates: &mut [Candidate], room: Room) -> Vec<Pick> {
    let mut chooser = Chooser { candidates, room, left: room.whole, picks: Vec::new() };
    chooser.take_those_due();
    chooser.take_ahead_of_deadlines();
    chooser.fill();
    chooser.picks
}

impl Chooser<'_> {
    /// The longest overdue come first, which keeps the worst delay as short as it can be.
    fn take_those_due(&mut self) {
        let place = |(at, candidate): (usize, &Candidate)| {
            let deadline = candidate.deadline.filter(|deadline| deadline.left <= 0)?;
            Some((deadline.left, candidate.is_divisible, Reverse(ordered(candidate.key)), at))
        };
        let mut due: BinaryHeap<_> =
            self.candidates.iter().enumerate().filter_map(place).map(Reverse).collect();
        while self.left > CRUMB
            && let Some(Reverse((.., at))) = due.pop()
        {
            self.take(at, f64::INFINITY, Reason::Deadline);
        }
    }

    fn take_ahead_of_deadlines(&mut self) {
        if self.left <= CRUMB {
            return;
        }
        let mut excess = self.excess_by_period();
        let Some(last) = excess.iter().rposition(|&excess| excess > CRUMB) else { return };
        excess.truncate(last + 1);
        // Whole facilities go before fractions, which can fill whatever they leave.
        let mut queues = [Queue::new(), Queue::new()];
        for (period, falling_due) in self.allowed_by_deadline(last).into_iter().enumerate() {
            for at in falling_due {
                queues[usize::from(self.candidates[at].is_divisible)].push(self.entry(at));
            }
            for queue in &mut queues {
                self.relieve(period, &mut excess, queue);
            }
        }
    }

    /// For each period ahead, how far the visits that must be made by then exceed the room after this one.
    fn excess_by_period(&self) -> Vec<f64> {
        let mut excess = vec![0.0; self.room.foresight + 1];
        for candidate in self.candidates.iter() {
            let Some(Deadline { left, every }) = candidate.deadline else { continue };
            let mut period = left.max(0) as usize;
            while let Some(due) = excess.get_mut(period) {
                *due += candidate.effort;
                period += every as usize;
            }
        }
        for pick in &self.picks {
            let Some(Deadline { every, .. }) = self.candidates[pick.candidate].deadline else {
                continue;
            };
            let every = every as usize;
            excess.iter_mut().skip(every).step_by(every).for_each(|due| *due += pick.effort);
        }
        for period in 1..excess.len() {
            excess[period] += excess[period - 1] - self.room.sure;
        }
        excess
    }

    /// Those that may be visited now, by the period of their deadline, up to the `last`.
    fn allowed_by_deadline(&self, last: usize) -> Vec<Vec<usize>> {
        let mut by_period = vec![Vec::new(); last + 1];
        for (at, candidate) in self.candidates.iter().enumerate() {
            let left = candidate.deadline.map_or(0, |deadline| deadline.left);
            if candidate.is_allowed
                && left > 0
                && let Some(due) = by_period.get_mut(left as usize)
            {
                due.push(at);
            }
        }
        by_period
    }

    /// Takes from the queue until a period has no excess.
    fn relieve(&mut self, period: usize, excess: &mut [f64], queue: &mut Queue) {
        let mut of_no_use_yet = Vec::new();
        while excess[period] > CRUMB
            && self.left > CRUMB
            && let Some(entry) = queue.pop()
        {
            let at = entry.1.0 as usize;
            let Some(deadline) = self.candidates[at].deadline else { continue };
            if deadline.is_relieved_by_a_visit(period) {
                let taken = self.take(at, excess[period], Reason::BroughtForward);
                let relieved = excess.iter_mut().enumerate().skip(period);
                for (_, excess) in
                    relieved.filter(|&(later, _)| deadline.is_relieved_by_a_visit(later))
                {
                    *excess -= taken;
                }
            }
            if self.candidates[at].effort > CRUMB {
                of_no_use_yet.push(entry);
            }
        }
        queue.extend(of_no_use_yet);
    }

    fn fill(&mut self) {
        let is_open = |candidate: &Candidate| {
            candidate.is_allowed && candidate.is_wanted && candidate.effort > 0.0
        };
        let has_fractions = self.candidates.last().is_some_and(|last| last.is_divisible);
        let least = if has_fractions { CRUMB } else { self.room.smallest_effort };
        if self.left < least {
            return;
        }
        let mut queue: Queue =
            self.candidates.iter().positions(is_open).map(|at| self.entry(at)).collect();
        while self.left >= least
            && let Some((_, Reverse(at))) = queue.pop()
        {
            let gains = self.candidates[at as usize].key >= 0.0;
            self.take(
                at as usize,
                f64::INFINITY,
                if gains { Reason::Priority } else { Reason::SpareCapacity },
            );
        }
    }

    /// Takes a whole facility if it fits, or up to `most` of a fraction. It gives the effort that it took.
    fn take(&mut self, at: usize, most: f64, reason: Reason) -> f64 {
        let candidate = &mut self.candidates[at];
        let effort = match candidate.is_divisible {
            true => candidate.effort.min(most).min(self.left),
            false if candidate.effort <= self.left + CRUMB => candidate.effort,
            false => 0.0,
        };
        if effort > 0.0 {
            candidate.effort -= effort;
            self.left -= effort;
            self.picks.push(Pick { candidate: at, effort, reason });
        }
        effort
    }

    fn entry(&self, at: usize) -> (i64, Reverse<u32>) {
        (ordered(self.candidates[at].key), Reverse(at as u32))
    }
}

/// An integer that sorts as the float does: a negative's bits, but for its sign, are turned over.
fn ordered(key: f64) -> i64 {
    let bits = key.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
