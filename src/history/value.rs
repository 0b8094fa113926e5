//! A history as a value, which can be cut at a time and split by a column.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use itertools::Itertools;

use super::ledger::Ledger;
use super::store::{Groups, VisitStore};
use super::time::{Moment, Time};
use crate::calendar::{date_of, to_date};
use crate::diagnostics::ErrorKind::{Ambiguous, UnknownName};
use crate::diagnostics::{Message, Notes, Problem, quoted, say, setting};
use crate::input::InputError;
use crate::table::{RowFinder, folded};

/// Each facility's visits: when each was made, what it found, and any attributes that were asked for.
///
/// It can be cut and split without reading its table again, and [`fit_history`] fits any part.
/// Errors still name the file and the line. To quote that line it keeps the table's text, or keeps
/// a large file open, which should not be written to meanwhile.
///
/// ```
/// use tstar::fit::{FitOptions, fit_history};
/// use tstar::history::{History, HistoryOptions, Moment};
///
/// let table = b"facility,date,state,region
///     a,2024-01-10,NAI,north
///     a,2024-02-12,VAI,north
///     a,2024-03-11,NAI,north
///     a,2025-01-20,OAI,north
///     b,2024-01-15,NAI,south
///     b,2024-02-15,NAI,south";
/// let options = HistoryOptions::default();
/// let history = History::from_bytes("sites.csv", table, &options, &["region"])?.content;
///
/// let (earlier, later) = history.cut(Moment::Day((2024, 12, 31)))?;
/// assert_eq!((earlier.len(), later.len()), (5, 1));
///
/// let regions = earlier.split("region")?;
/// let north = fit_history(&regions["north"], &FitOptions::default())?.content;
/// assert_eq!(north.pairs, 2);
/// assert_eq!(north.model.states(), ["NAI", "VAI"]);
/// # Ok::<(), tstar::formats::InputError>(())
/// ```
///
/// [`fit_history`]: crate::fit::fit_history
#[derive(Clone)]
#[non_exhaustive]
pub struct History {
    pub(super) visits: VisitStore,
    by_facility: Groups,
    provenance: Arc<Provenance>,
    /// The time at which it was cut, if it is the earlier part.
    cut_at: Option<Time>,
}

/// What is known of the table that a history was read from. All its parts share this.
pub(crate) struct Provenance {
    /// What errors call it.
    pub name: String,
    pub rows: RowFinder,
    pub header_offset: usize,
    /// The headings of the columns that were kept as attributes.
    pub attributes: Vec<String>,
    /// The day after which rows were left out, as the options gave it.
    pub as_of: Option<(i16, i8, i8)>,
    /// The same for a period.
    pub as_of_period: Option<i64>,
    /// Whether the table has a column of periods elapsed.
    pub counts_back: bool,
    /// Whether the times are periods' numbers.
    pub numbers_periods: bool,
    /// Whether the times were divided by a step, so that periods' numbers are not as written.
    pub is_stepped: bool,
    /// Whether there is such a column, and another was taken though no option chose it.
    pub passes_over_periods: bool,
    /// The notes on the file and its columns.
    pub notes: Notes,
    /// The account of its rows. It is left open, since a fit may refuse more of them.
    pub ledger: Ledger,
}

/// A visit, as a history holds it.
#[derive(Clone, Copy)]
pub(crate) struct CodedVisit {
    /// A place among the history's [`facilities`](History::facilities).
    pub facility: usize,
    pub time: Time,
    /// A place among the history's [`states`](History::states).
    pub state: usize,
    /// Where its row starts in the table.
    pub offset: usize,
}

impl History {
    pub(super) fn new(visits: VisitStore, provenance: Arc<Provenance>) -> Self {
        Self { by_facility: visits.facilities.grouped(), visits, provenance, cut_at: None }
    }

    /// How many visits there are.
    pub fn len(&self) -> usize {
        self.visits.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The visits up to and including a day or a period, and those after it.
    ///
    /// A history with dates is cut at a day, and any other at a period. Where a table gives the
    /// periods elapsed, the period counts back as those do: 3 is three periods ago.
    pub fn cut(&self, last: Moment) -> Result<(Self, Self), InputError> {
        let last = self
            .require_one_kind_of_time()
            .and_then(|()| self.time_of(last, "the cut", "the cut".into()))
            .map_err(|error| self.locate(error))?;
        let (later, earlier): (Vec<_>, Vec<_>) =
            (0..self.len()).partition(|&visit| self.visits.times[visit].is_after(last));
        let cut_at = self.cut_at.filter(|&earlier| last.is_after(earlier)).unwrap_or(last);
        Ok((Self { cut_at: Some(cut_at), ..self.select(&earlier) }, self.select(&later)))
    }

    /// For each value of an attribute, as it is written, the visits whose rows have that value.
    ///
    /// So a facility whose value changes is in several of the parts.
    pub fn split(&self, attribute: &str) -> Result<BTreeMap<String, Self>, InputError> {
        let values = &self.visits.attributes[self.attribute(attribute)?];
        let groups = (0..self.len()).into_group_map_by(|&visit| values.text(visit)).into_iter();
        Ok(groups.map(|(value, visits)| (value.to_owned(), self.select(&visits))).collect())
    }

    /// An attribute's place among those that were kept.
    pub(crate) fn attribute(&self, heading: &str) -> Result<usize, InputError> {
        let mut kept = self.provenance.attributes.iter();
        kept.position(|kept| folded(kept) == folded(heading)).ok_or_else(|| {
            let cause = format!("the column {} was not kept", quoted(heading));
            let remedy = "name it among the attributes when the history is read";
            self.locate(UnknownName.because(cause, remedy).into())
        })
    }

    /// An attribute of the visit whose row starts at `offset`.
    pub(crate) fn attribute_in_row(&self, attribute: usize, offset: usize) -> &str {
        let visit = self.visits.offsets.partition_point(|&start| (start as usize) < offset);
        self.visits.attributes[attribute].text(visit)
    }

    fn select(&self, visits: &[usize]) -> Self {
        let selected = Self::new(self.visits.select(visits), Arc::clone(&self.provenance));
        Self { cut_at: self.cut_at, ..selected }
    }

    /// The visits, in the table's order.
    pub(crate) fn visits(&self) -> impl Iterator<Item = CodedVisit> + Clone {
        (0..self.len()).map(|at| self.visit(at))
    }

    /// Each facility's visits, in the table's order.
    pub(crate) fn facilities(
        &self,
    ) -> impl ExactSizeIterator<Item = impl Iterator<Item = CodedVisit>> {
        self.by_facility.iter().map(|group| group.iter().map(|&at| self.visit(at as usize)))
    }

    /// What is the same in all the spellings of each facility's identifier.
    pub(crate) fn facility_keys(&self) -> impl Iterator<Item = &str> {
        self.visits.facilities.distinct()
    }

    #[inline]
    fn visit(&self, at: usize) -> CodedVisit {
        CodedVisit {
            facility: self.visits.facilities.codes[at] as usize,
            time: self.visits.times[at],
            state: self.visits.states.codes[at] as usize,
            offset: self.visits.offsets[at] as usize,
        }
    }

    /// The different cells of the column of states, as they are written. Each is some visit's.
    pub(crate) fn states(&self) -> impl ExactSizeIterator<Item = &str> {
        self.visits.states.distinct()
    }

    pub(crate) fn provenance(&self) -> &Provenance {
        &self.provenance
    }

    /// The time after which visits were left out, if any were.
    pub(crate) fn last_time(&self) -> Option<Time> {
        let Provenance { as_of, as_of_period, .. } = *self.provenance;
        let day = as_of.filter(|_| self.has_dates()).and_then(date_of).map(Time::On);
        let ends = [self.cut_at, day, as_of_period.map(Time::In)].into_iter().flatten();
        ends.reduce(|one, other| if one.is_after(other) { other } else { one })
    }

    pub(crate) fn has_dates(&self) -> bool {
        self.first_dated().is_some()
    }

    fn first_dated(&self) -> Option<CodedVisit> {
        self.visits.times.iter().position(|time| time.is_date()).map(|at| self.visit(at))
    }

    fn first_undated(&self) -> Option<CodedVisit> {
        self.visits.times.iter().position(|time| !time.is_date()).map(|at| self.visit(at))
    }

    /// Refuses visits that cannot be put in order: nothing says on which day periods had elapsed.
    pub(crate) fn require_one_kind_of_time(&self) -> Result<(), InputError> {
        let (Some(dated), Some(undated)) = (self.first_dated(), self.first_undated()) else {
            return Ok(());
        };
        let cause = "some rows have a date, and others the periods elapsed";
        let remedy =
            say!("choose one with ", setting("date_column"), " or ", setting("elapsed_column"));
        Err(Ambiguous.because(cause, remedy).on_row(dated.offset.max(undated.offset)))
    }

    /// A moment as a time, if it is of the visits' own kind. For errors, `meaning` says what the
    /// moment is, and `source` what gave it.
    pub(crate) fn time_of(
        &self,
        moment: Moment,
        meaning: &str,
        source: Message,
    ) -> Result<Time, InputError> {
        let (given, needed) = match moment {
            Moment::Day(day) if self.first_undated().is_none() => {
                return Ok(Time::On(to_date(meaning, day)?));
            }
            // A minus sign can only mean the same.
            Moment::Period(periods) if !self.has_dates() && self.provenance.counts_back => {
                return Ok(Time::In(-periods.saturating_abs()));
            }
            Moment::Period(period) if !self.has_dates() => return Ok(Time::In(period)),
            Moment::Day(_) => ("a date", "the number of a period"),
            Moment::Period(_) => ("a number", "a date, such as 2026-03-19"),
        };
        let cause = say!(source, format!(" is {given}, and the table's times are not"));
        Err(Ambiguous.because(cause, format!("give it {needed}")).into())
    }

    /// The error that the table as a whole has a problem. It points at the header.
    pub(crate) fn header_error(&self, problem: Box<Problem>) -> InputError {
        problem.on_row(self.provenance.header_offset)
    }

    /// Gives an error the file's name, and its row's line and text.
    pub(crate) fn locate(&self, error: InputError) -> InputError {
        let Provenance { name, rows, .. } = &*self.provenance;
        error.showing_row(|offset| rows.row_at(offset)).in_file(name)
    }
}

impl fmt::Debug for History {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("History")
            .field("name", &self.provenance.name)
            .field("visits", &self.len())
            .field("attributes", &self.provenance.attributes)
            .finish_non_exhaustive()
    }
}
