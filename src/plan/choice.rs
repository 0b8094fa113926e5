//! Choosing one period's visits: those at their deadline, enough of those whose deadlines will bunch,
//! and then the highest keys.
//!
//! For each later period d, the visits that must be made by then may exceed what periods 1 to d can
//! hold. The excess must be made now, by the highest keys among those that lessen it. With equal
//! efforts and one `max_gap`, these sets are nested, and so nobody is late who need not be.
//! Otherwise it is a rule of thumb: to be sure would take a search.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use itertools::Itertools;

use super::room::Room;

/// Less effort than this, in units, is the rounding of fractions.
const CRUMB: f64 = 1e-9;
/// So many on each side of the last visit that fits are tried for an exchange.
const NEAR_THE_CUT: usize = 16;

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

impl Deadline {
    /// Whether a visit now leaves one fewer to be made within so many more periods.
    fn is_relieved_by_a_visit(self, periods: usize) -> bool {
        (periods % self.every as usize) as i32 >= self.left
    }
}

/// The visits of this period, in the order in which they were chosen.
///
/// Where the keys are priorities, `price` is the one that they are net of.
pub(super) fn choose(candidates: &mut [Candidate], room: Room, price: Option<f64>) -> Vec<Pick> {
    let mut chooser = Chooser { candidates, room, left: room.whole, picks: Vec::new() };
    chooser.take_those_due();
    chooser.take_ahead_of_deadlines();
    let passed_over = chooser.fill();
    if let Some(price) = price {
        chooser.exchange(passed_over, price);
    }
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
                self.relieve(period, &mut excess, queue, Self::leaves_enough_room);
                self.relieve(period, &mut excess, queue, |_, _, _| true);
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
        let mut due = 0.0;
        for (period, excess) in excess.iter_mut().enumerate() {
            due += *excess;
            *excess = due - self.room.over(period);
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

    /// Takes suitable ones from the queue until a period has no excess.
    fn relieve(
        &mut self,
        period: usize,
        excess: &mut [f64],
        queue: &mut Queue,
        is_suitable: impl Fn(&Self, &Candidate, &[f64]) -> bool,
    ) {
        let mut of_no_use_yet = Vec::new();
        while excess[period] > CRUMB
            && self.left > CRUMB
            && let Some(entry) = queue.pop()
        {
            let at = entry.1.0 as usize;
            let Some(deadline) = self.candidates[at].deadline else { continue };
            if deadline.is_relieved_by_a_visit(period)
                && is_suitable(self, &self.candidates[at], excess)
            {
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

    /// Whether a visit either lessens each period's excess, or leaves the room that others need to clear
    /// it. With several `max_gap`s, a visit that helps an early period may not help a later one.
    fn leaves_enough_room(&self, candidate: &Candidate, excess: &[f64]) -> bool {
        let is_at_stake = |&excess: &f64| {
            excess <= self.left && excess > (self.left - candidate.effort).max(0.0) + CRUMB
        };
        let helps =
            |period| candidate.deadline.is_some_and(|own| own.is_relieved_by_a_visit(period));
        excess.iter().positions(is_at_stake).all(helps)
    }

    /// It gives the next few in line, if it leaves room that none of them fits.
    fn fill(&mut self) -> Vec<usize> {
        if self.left <= CRUMB {
            return Vec::new();
        }
        let is_open = |candidate: &Candidate| {
            candidate.is_allowed && candidate.is_wanted && candidate.effort > 0.0
        };
        let has_fractions = self.candidates.last().is_some_and(|last| last.is_divisible);
        let least = if has_fractions { CRUMB } else { self.room.smallest_effort };
        let mut queue: Queue =
            self.candidates.iter().positions(is_open).map(|at| self.entry(at)).collect();
        let mut passed_over = Vec::new();
        while (self.left >= least || self.left > CRUMB && passed_over.len() < NEAR_THE_CUT)
            && let Some((_, Reverse(at))) = queue.pop()
        {
            if self.take_by_key(at as usize) == 0.0 && passed_over.len() < NEAR_THE_CUT {
                passed_over.push(at as usize);
            }
        }
        passed_over
    }

    /// Puts the room that is left to use, by exchanging a visit for a larger one that gains more in all.
    fn exchange(&mut self, mut passed_over: Vec<usize>, price: f64) {
        while let Some((leaving, coming)) = self.best_exchange(&passed_over, price) {
            let Pick { candidate, effort, .. } = self.picks.remove(leaving);
            self.candidates[candidate].effort += effort;
            self.left += effort;
            self.take_by_key(passed_over.remove(coming));
        }
    }

    /// The places of a pick and of one that was passed over.
    fn best_exchange(&self, passed_over: &[usize], price: f64) -> Option<(usize, usize)> {
        let is_free = |pick: &Pick| matches!(pick.reason, Reason::Priority | Reason::SpareCapacity);
        let leaving = self.picks.iter().positions(is_free).rev().take(NEAR_THE_CUT);
        let gain = |(leaving, coming): (usize, usize)| {
            let old = &self.picks[leaving];
            let new = &self.candidates[passed_over[coming]];
            let loss = old.effort * (self.candidates[old.candidate].key + price);
            let gain = new.effort * (new.key + price) - loss;
            let fits = new.effort > old.effort && new.effort <= old.effort + self.left;
            (fits && gain > 0.0).then_some((ordered(gain), (leaving, coming)))
        };
        let exchanges = leaving.cartesian_product(0..passed_over.len()).filter_map(gain);
        exchanges.max().map(|(_, places)| places)
    }

    fn take_by_key(&mut self, at: usize) -> f64 {
        let gains = self.candidates[at].key >= 0.0;
        self.take(at, f64::INFINITY, if gains { Reason::Priority } else { Reason::SpareCapacity })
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
