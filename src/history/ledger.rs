//! Accounting for every row of a table.

use std::fmt;

use itertools::Itertools;

use super::damage::Damage;
use super::dates::DateDoubts;
use super::filters::{Conditions, Filter};
use super::sites::Matches;
use super::unmatched::UnmatchedFindings;
use crate::diagnostics::ErrorKind::{Ambiguous, Uncomputed};
use crate::diagnostics::{
    NoteKind, Notes, Problem, counted, did_you_mean, quoted, say, setting, switch,
};
use crate::input::{InputError, RowPlace};

/// What became of a table's rows. It displays as a sentence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// All of them: the sum of the rest.
    pub read: usize,
    /// Those that stand for a facility.
    pub kept: usize,
    /// Those that gave way to a later inspection of their facility, or a worse class on the same day.
    pub merged: usize,
    /// Those of other project areas.
    pub other_areas: usize,
    /// Those whose project area is blank.
    pub blank_area: usize,
    /// Those dated after the day up to which periods are counted.
    pub too_late: usize,
    /// Those skipped as bad.
    pub bad: usize,
    /// Those that stand for a facility whose run an event has ended. JSON has it if it is not 0.
    #[serde(skip_serializing_if = "is_zero")]
    pub ended: usize,
    /// The same for a facility that is only said to be operating, and was never seen in a state.
    #[serde(skip_serializing_if = "is_zero")]
    pub unseen: usize,
    /// The same for the rows of facilities that are not in the register of sites.
    #[serde(skip_serializing_if = "is_zero")]
    pub unregistered: usize,
    /// The same for the rows that do not have the values that were chosen.
    #[serde(skip_serializing_if = "is_zero")]
    pub unmatched: usize,
}

/// The tally so far, and what went wrong.
#[derive(Clone, Default)]
pub(crate) struct Ledger {
    pub tally: Tally,
    pub areas: Filter,
    pub conditions: Conditions,
    pub unmatched: UnmatchedFindings,
    pub(super) dates: DateDoubts,
    pub(super) damage: Damage,
    pub matches: Matches,
    /// The rows of a wide table that have no visit.
    pub(super) unvisited: usize,
    skip_bad_rows: bool,
    /// The earliest row that was skipped.
    skipped: Option<BadRow>,
    /// The earliest that ends the reading.
    fatal: Option<BadRow>,
}

#[derive(Clone)]
struct BadRow {
    offset: usize,
    problem: Box<Problem>,
}

impl Ledger {
    pub fn new(skip_bad_rows: bool) -> Self {
        Self { skip_bad_rows, ..Self::default() }
    }

    /// Records a bad row. A fault that casts doubt on other rows is never skipped.
    #[cold]
    pub fn refuse(&mut self, offset: usize, problem: Box<Problem>) {
        if casts_doubt(&problem) {
            keep_earlier(&mut self.fatal, Some(BadRow { offset, problem }));
        } else if self.skip_bad_rows {
            self.tally.bad += 1;
            keep_earlier(&mut self.skipped, Some(BadRow { offset, problem }));
        } else {
            keep_earlier(&mut self.fatal, Some(BadRow { offset, problem }));
        }
    }

    /// The same for a row that has no state, such as a footnote. Only such a row can be skipped
    /// without changing a facility's history, so only here is that recommended.
    #[cold]
    pub fn refuse_stateless(&mut self, offset: usize, mut problem: Box<Problem>) {
        if !self.skip_bad_rows && !casts_doubt(&problem) {
            let skip = say!(" (", switch("skip_bad_rows"), " skips and counts such rows)");
            problem.remedy = say!(problem.remedy, skip);
        }
        self.refuse(offset, problem);
    }

    /// Adds the account of a later block of rows.
    pub fn add(&mut self, other: Self) {
        self.tally.read += other.tally.read;
        self.tally.other_areas += other.tally.other_areas;
        self.tally.blank_area += other.tally.blank_area;
        self.tally.too_late += other.tally.too_late;
        self.tally.bad += other.tally.bad;
        self.tally.unregistered += other.tally.unregistered;
        self.tally.unmatched += other.tally.unmatched;
        self.unvisited += other.unvisited;
        self.matches.add(other.matches);
        self.dates.add(&other.dates);
        self.damage.add(other.damage);
        self.areas.add(other.areas);
        self.conditions.add(other.conditions);
        self.unmatched.add(other.unmatched);
        keep_earlier(&mut self.skipped, other.skipped);
        keep_earlier(&mut self.fatal, other.fatal);
    }

    /// The error, if a row ends the reading.
    pub fn check(&self) -> Result<(), InputError> {
        self.fatal.clone().map_or(Ok(()), |BadRow { offset, problem }| Err(problem.on_row(offset)))
    }

    /// The final tally, with notes on the dates, and on rows that may be missed.
    /// `place_of` says where the row at an offset is.
    pub fn close(
        &self,
        place_of: impl Fn(usize) -> RowPlace,
        notes: &mut Notes,
    ) -> Result<Tally, InputError> {
        self.check()?;
        if let Some(BadRow { offset, problem }) = &self.skipped {
            let place = place_of(*offset);
            let skipped = format!(
                "skipped {}; the first bad row is {place}: ",
                counted(self.tally.bad, "row")
            );
            notes.warn(NoteKind::Rows, say!(skipped, problem.cause.clone()));
        }
        if self.unvisited > 0 {
            let rows = counted(self.unvisited, "row");
            notes.tell(NoteKind::Rows, format!("left out {rows} with no visit in any column"));
        }
        self.dates.tell(notes);
        self.damage.tell(place_of, notes);
        for area in &self.areas.unmet {
            let remedy = did_you_mean(area, &self.areas.others);
            notes.warn(
                NoteKind::Rows,
                format!("no row has the project area {}; {remedy}", quoted(area)),
            );
        }
        let Tally { read, merged, other_areas, blank_area, too_late, bad, ended, unseen, .. } =
            self.tally;
        if blank_area > 0 {
            let left_out =
                format!("left out {} whose project area is blank; ", counted(blank_area, "row"));
            notes.warn(
                NoteKind::Rows,
                say!(left_out, "fill it in, or pass ", setting("project_area").set_to("all")),
            );
        }
        let filtered = other_areas + blank_area + self.tally.unregistered + self.tally.unmatched;
        let left_out = filtered + too_late + bad + ended + unseen;
        Ok(Tally { kept: read - merged - left_out, ..self.tally })
    }
}

fn casts_doubt(problem: &Problem) -> bool {
    matches!(problem.kind, Ambiguous | Uncomputed)
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

fn keep_earlier(kept: &mut Option<BadRow>, other: Option<BadRow>) {
    if let Some(other) = other
        && kept.as_ref().is_none_or(|kept| other.offset < kept.offset)
    {
        *kept = Some(other);
    }
}

impl Tally {
    /// Counts the rows that were left out in a note, if there are any.
    pub(crate) fn tell_if_left_out(&self, notes: &mut Notes) {
        if self.kept < self.read {
            let note = format!("read {} rows; left out {}", self.read, self.left_out());
            notes.tell(NoteKind::Rows, note);
        }
    }

    /// How many rows were left out, for each reason.
    fn left_out(&self) -> String {
        let reasons = [
            (self.unmatched, "without the values that were chosen"),
            (self.other_areas, "of other project areas"),
            (self.blank_area, "with a blank project area"),
            (self.too_late, "dated after the as-of day"),
            (self.unregistered, "of facilities that are not in the register"),
            (self.bad, "skipped as bad"),
            (self.ended, "whose last row is an event"),
            (self.unseen, "never seen in a state"),
        ];
        let given = reasons.iter().filter(|(count, _)| *count > 0);
        let reasons = given.map(|(count, reason)| format!("{count} {reason}")).join(", ");
        if reasons.is_empty() { "0".to_owned() } else { reasons }
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "read {} rows, and kept {} facilities; ", self.read, self.kept)?;
        write!(
            f,
            "merged {} into a later or worse inspection of the same facility; ",
            self.merged
        )?;
        write!(f, "left out {}", self.left_out())
    }
}
