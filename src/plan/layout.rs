//! Laying out the coming periods.
//!
//! A facility has one named visit. What follows depends on what that finds, so it then goes on as
//! fractions, one for each result. They compete by the same priority, and what they win is held for
//! follow-up visits.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::choice::{Candidate, Deadline, Pick, Reason, choose};
use super::fleet::Fleet;
use super::priority::{Position, Priorities};
use super::room::Room;
use crate::calendar::parts;
use crate::diagnostics::{Progress, interrupt};
use crate::portfolio::roster::Site;
use crate::scalar::to_float;

/// A smaller fraction of a facility is forgotten.
const NEGLIGIBLE: f64 = 1e-9;
/// What is held is rounded down to one of so many parts of a unit.
const HELD_PARTS: f64 = 1e6;

/// One period of a plan.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PlannedPeriod {
    /// The year, month and day on which it begins, unless that is past the year 9999.
    pub date: Option<(i16, i8, i8)>,
    /// How many named visits it has.
    pub visits: usize,
    /// Their effort.
    pub effort: f64,
    /// The effort that is held for follow-up visits, which cannot be named yet.
    pub held: f64,
}

/// Where a site comes in the plan.
#[derive(Clone, Copy, Debug)]
pub(super) struct Placing {
    pub site: usize,
    pub visit: Option<(usize, Reason)>,
    /// The periods until its deadline, which are negative if that has passed.
    pub periods_left: Option<i32>,
    /// Its priority now, which counts only where a later visit is allowed.
    pub priority: f64,
}

pub(super) struct Layout {
    /// The most urgent first.
    pub placings: Vec<Placing>,
    pub periods: Vec<PlannedPeriod>,
}

struct Planner<'a> {
    fleet: &'a Fleet<'a>,
    priorities: &'a Priorities,
    period: usize,
    /// The sites that have no visit yet.
    waiting: Vec<usize>,
    /// Where facilities may be that have had theirs, and how many are expected there.
    fractions: Vec<(Position, f64)>,
    placings: Vec<Placing>,
}

/// How many facilities of each kind are expected to begin a cycle from each result.
type Beginnings = BTreeMap<(u32, u32), f64>;

impl Layout {
    pub fn of(
        fleet: &Fleet,
        priorities: &Priorities,
        room: Room,
        periods: usize,
        progress: &Progress,
    ) -> Self {
        let sites = &fleet.roster.sites;
        // This order settles ties, so the plan does not depend on that of a table's rows.
        let waiting = (0..sites.len()).sorted_unstable_by_key(|&at| {
            (Reverse(sites[at].last.map(|last| last.elapsed)), &sites[at].facility, at)
        });
        let mut planner = Planner {
            fleet,
            priorities,
            period: 0,
            waiting: waiting.collect(),
            fractions: Vec::new(),
            placings: Vec::new(),
        };
        progress.begin("periods laid out", periods as u64);
        let periods =
            (0..periods).map(|_| planner.next_period(room)).inspect(|_| progress.count_one());
        Self { periods: periods.collect(), placings: planner.finish() }
    }
}

/// Where a site is so many periods from now, if it has had neither a visit nor an event. One that has
/// never been visited is at the start, as after an event.
pub(super) fn position_of(site: &Site, event: usize, period: usize) -> Position {
    let (result, elapsed) = site.last.map_or((event, 0), |last| (last.state, last.elapsed));
    Position { kind: site.kind as u32, result: result as u32, elapsed: (elapsed + period) as u32 }
}

impl Planner<'_> {
    fn next_period(&mut self, room: Room) -> PlannedPeriod {
        interrupt::poll();
        let named = self.waiting.iter().map(|&site| self.candidate(site, self.period));
        let fractions = self.fractions.iter().map(|&(position, amount)| {
            let whole = self.priorities.candidate(position);
            Candidate { effort: whole.effort * amount, is_divisible: true, ..whole }
        });
        let mut candidates = named.chain(fractions).collect_vec();
        let picks = choose(&mut candidates, room, Some(self.priorities.price));

        let planned = self.summary(&picks);
        let mut beginnings = Beginnings::new();
        for pick in &picks {
            let (position, amount) = self.record(pick);
            for (found, chance) in (0..).zip(self.priorities.belief(position).chances) {
                *beginnings.entry((position.kind, found)).or_default() += amount * chance;
            }
        }
        let mut left = candidates.iter();
        self.waiting.retain(|_| left.next().is_some_and(|candidate| candidate.effort > 0.0));
        self.advance(beginnings);
        planned
    }

    fn candidate(&self, site: usize, period: usize) -> Candidate {
        let site = &self.fleet.roster.sites[site];
        let candidate = self.priorities.candidate(position_of(site, self.event(), period));
        if site.last.is_some() {
            return candidate;
        }
        // A first visit is due now, and no gap need pass before it.
        let every = candidate.deadline.map_or(u32::MAX, |deadline| deadline.every);
        Candidate {
            deadline: Some(Deadline { left: -(period as i32), every }),
            is_allowed: true,
            ..candidate
        }
    }

    /// Gives a named site its visit, or takes from a fraction. It gives where that was, and how much.
    fn record(&mut self, pick: &Pick) -> (Position, f64) {
        if let Some(&site) = self.waiting.get(pick.candidate) {
            self.placings.push(self.placing(site, Some((self.period, pick.reason))));
            return (position_of(&self.fleet.roster.sites[site], self.event(), self.period), 1.0);
        }
        let (position, amount) = &mut self.fractions[pick.candidate - self.waiting.len()];
        let visited = pick.effort / self.priorities.kind(*position).units;
        *amount -= visited;
        (*position, visited)
    }

    fn placing(&self, site: usize, visit: Option<(usize, Reason)>) -> Placing {
        let now = self.candidate(site, 0);
        Placing {
            site,
            visit,
            periods_left: now.deadline.map(|deadline| deadline.left),
            priority: now.key,
        }
    }

    fn summary(&self, picks: &[Pick]) -> PlannedPeriod {
        let (named, held): (Vec<_>, Vec<_>) =
            picks.iter().partition(|pick| pick.candidate < self.waiting.len());
        let units = |picks: &[&Pick]| picks.iter().fold(0.0, |sum, pick| sum + pick.effort);
        let calendar = self.fleet.roster.calendar;
        PlannedPeriod {
            date: calendar.period.day_after(calendar.as_of(), self.period).map(parts),
            visits: named.len(),
            effort: to_float(&self.fleet.unit.times(units(&named))),
            held: (units(&held) * HELD_PARTS).floor() / HELD_PARTS
                * to_float(self.fleet.unit.size()),
        }
    }

    /// Lets a period pass. The part of each fraction that has an event begins again.
    fn advance(&mut self, after_visits: Beginnings) {
        self.fractions.extend(fractions_of(after_visits));
        let event = self.event() as u32;
        let mut after_events = vec![0.0; self.fleet.kinds.len()];
        for (position, amount) in &mut self.fractions {
            let surviving = *amount * self.priorities.belief(*position).survival;
            after_events[position.kind as usize] += *amount - surviving;
            *amount = surviving;
            position.elapsed += 1;
        }
        let after_events = (0..).zip(after_events).map(|(kind, amount)| ((kind, event), amount));
        self.fractions.extend(fractions_of(after_events));
        self.fractions.retain(|&(_, amount)| amount > NEGLIGIBLE);
        self.period += 1;
    }

    /// Those with no visit come last: any that are late, and then by their priority.
    fn finish(mut self) -> Vec<Placing> {
        let urgency =
            |placing: &Placing| placing.periods_left.unwrap_or(i32::MAX).min(self.period as i32);
        let unplanned = self.waiting.iter().map(|&site| self.placing(site, None));
        let unplanned = unplanned.sorted_by(|one, other| {
            urgency(one).cmp(&urgency(other)).then(other.priority.total_cmp(&one.priority))
        });
        self.placings.extend(unplanned);
        self.placings
    }

    fn event(&self) -> usize {
        self.fleet.results() - 1
    }
}

fn fractions_of(
    beginnings: impl IntoIterator<Item = ((u32, u32), f64)>,
) -> impl Iterator<Item = (Position, f64)> {
    beginnings
        .into_iter()
        .map(|((kind, result), amount)| (Position { kind, result, elapsed: 0 }, amount))
}
