//! A ranked portfolio, with the days on which its facilities fall due.

use std::ops::Range;

use jiff::civil::Date;

use super::assess::{Method, Scores};
use super::facility::{Due, Facility};
use super::members::Portfolio;
use super::read::Inspections;
use crate::TooMuchWork;
use crate::calendar::{PeriodLength, date_of, parts};
use crate::history::Tally;

/// Which facilities to visit first, and when. It serialises as the JSON of `tstar rank`.
#[derive(Debug)]
pub struct Schedule {
    pub(super) portfolio: Portfolio,
    scores: Scores,
    rows: Tally,
    /// How many of the most urgent are listed.
    pub(super) listed: usize,
}

impl Portfolio {
    /// [`rank`](Self::rank), as an answer that owns its data and has dates.
    pub fn schedule(
        self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Schedule, TooMuchWork> {
        let scores = Scores::sorted(&self, method, &progress);
        let listed = scores.entries.len();
        let rows = Tally { read: listed, kept: listed, ..Tally::default() };
        Ok(Schedule { portfolio: self, listed, scores, rows })
    }
}

impl Inspections {
    /// [`Portfolio::schedule`], with the table's count of rows.
    pub fn schedule(
        self,
        method: Method,
        progress: impl Fn(usize) + Sync,
    ) -> Result<Schedule, TooMuchWork> {
        Ok(Schedule { rows: self.tally, ..self.portfolio.schedule(method, progress)? })
    }
}

impl Schedule {
    /// The same schedule, listing only so many of the most urgent facilities.
    #[must_use]
    pub fn most_urgent(self, budget: usize) -> Self {
        Self { listed: self.listed.min(budget), ..self }
    }

    /// The listed facilities, the most urgent first.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.slice(0..self.listed)
    }

    /// Those in a range of places, counting from 0, as far as any are listed.
    #[inline(always)]
    pub fn slice(&self, places: Range<usize>) -> impl ExactSizeIterator<Item = Facility<'_>> {
        self.scores.slice(&self.portfolio, places.start..places.end.min(self.listed))
    }

    /// The day on which a facility's optimal period begins, or the as-of day if it has begun.
    pub fn due_date(&self, facility: &Facility) -> Option<(i16, i8, i8)> {
        self.due_day(facility).map(parts)
    }

    pub(crate) fn due_day(&self, facility: &Facility) -> Option<Date> {
        let period = self.period_length();
        match (facility.due_in, facility.seen) {
            (Due::In(waits @ 1..), Some(seen)) => {
                period.day_after(date_of(seen)?, facility.elapsed + waits)
            }
            (Due::In(waits), _) => period.day_after(self.as_of_day(), waits),
            _ => None,
        }
    }

    /// The year, month and day up to which periods were counted.
    pub fn as_of(&self) -> (i16, i8, i8) {
        parts(self.as_of_day())
    }

    pub(crate) fn as_of_day(&self) -> Date {
        self.portfolio.calendar.as_of()
    }

    /// What became of the rows. Those that were `kept` are all the facilities, listed or not.
    pub fn rows(&self) -> Tally {
        self.rows
    }

    /// How many of all the facilities have this wait.
    pub fn count(&self, due_in: Due) -> usize {
        self.all().filter(|facility| facility.due_in == due_in).count()
    }

    /// The facilities, listed or not.
    pub(crate) fn all(&self) -> impl Iterator<Item = Facility<'_>> {
        self.scores.slice(&self.portfolio, 0..self.rows.kept)
    }

    /// The facilities that are not listed, though they have reached their horizon.
    pub(crate) fn unlisted_out_of_time(&self) -> impl Iterator<Item = &str> {
        let unlisted = self.scores.entries[self.listed..].iter().map(|entry| entry.id);
        let late = unlisted.filter(|id| self.portfolio.parts[id.part()].is_out_of_time(id.row()));
        late.map(|id| self.portfolio.identifier(id))
    }

    /// The model that they follow, but for any numbers of their own.
    pub(crate) fn model(&self) -> &crate::Model {
        &self.portfolio.overrides.model
    }

    /// Sentences on the columns that gave facilities their own numbers.
    pub(crate) fn own_numbers(&self) -> impl Iterator<Item = &str> {
        self.portfolio.own_numbers.iter().map(String::as_str)
    }

    /// The headings of the columns that are carried to the output: the group, and the register's.
    pub(crate) fn attributes(&self) -> &[String] {
        &self.portfolio.attributes.headings
    }

    /// The cells under those, for the facility of this rank.
    pub(crate) fn attributes_at(&self, rank: usize) -> &[String] {
        self.portfolio.attributes_of(self.scores.entries[rank - 1].id)
    }

    /// [`count`](Self::count) for those that are due now, without looking up each facility.
    pub(crate) fn count_due_now(&self) -> usize {
        self.scores.entries.iter().filter(|entry| entry.estimate.due_in == 0).count()
    }

    pub(crate) fn period_length(&self) -> PeriodLength {
        self.portfolio.calendar.period
    }

    /// Whether the facilities have names, beside their identifiers.
    pub fn has_names(&self) -> bool {
        self.portfolio.has_names
    }

    /// Whether the engine's work limit left some facility's wait undecided.
    pub fn has_undecided(&self) -> bool {
        self.scores.has_undecided
    }

    /// How many facilities needed the exact engine, for their wait or for their place.
    pub fn fallbacks(&self) -> usize {
        self.scores.fallen.len()
    }
}
