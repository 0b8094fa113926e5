//! Which column has each role.

use itertools::Itertools;

use super::header::Header;
use super::wide::WideColumns;
use crate::diagnostics::{NoteKind, Notes, shortlist};
use crate::table::without_zero_decimals;

pub(crate) struct Columns {
    pub facility: usize,
    pub(super) states: StateColumns,
    pub name: Option<usize>,
    pub date: Option<usize>,
    pub elapsed: Option<usize>,
    pub period: Option<usize>,
    pub area: Option<usize>,
    /// Whether facilities have the FDA's numbers, in which `0012`, `12` and `12.0` are one.
    pub is_fei: bool,
    /// Those that could also say when a visit was, and that no option has ruled out.
    pub(super) other_times: Vec<TimeColumn>,
}

/// Where a row says what was found.
pub(super) enum StateColumns {
    /// A row is one visit.
    One(usize),
    /// It has a column for each time, and no other column says when.
    Wide(WideColumns),
}

#[derive(Clone, Copy)]
pub(super) struct TimeColumn {
    pub column: usize,
    pub kind: TimeKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum TimeKind {
    Date,
    Elapsed,
    Period,
}

impl Columns {
    /// The identifier that a cell of the column of facilities stands for.
    #[inline(always)]
    pub(super) fn identifier<'a>(&self, cell: &'a str) -> &'a str {
        if self.is_fei { without_zero_decimals(cell) } else { cell }
    }

    /// Every column that has a role.
    pub fn all(&self) -> impl Iterator<Item = usize> {
        self.required().chain(self.name)
    }

    /// Those that a row must reach, which is all but the name.
    pub(super) fn required(&self) -> impl Iterator<Item = usize> {
        let of_visits = self.wide().into_iter().flat_map(|wide| &wide.columns);
        let roles = self.roles().into_iter().filter(|&(role, _)| role != "name");
        let others = roles.filter_map(|(_, column)| column).chain(self.area);
        others.chain(of_visits.map(|visits| visits.column))
    }

    pub(super) fn wide(&self) -> Option<&WideColumns> {
        match &self.states {
            StateColumns::One(_) => None,
            StateColumns::Wide(wide) => Some(wide),
        }
    }

    /// Whether a column or the headings give dates.
    pub fn has_dates(&self) -> bool {
        self.date.is_some() || self.wide().is_some_and(WideColumns::has_dates)
    }

    /// Whether a column or the headings give periods' numbers.
    pub(super) fn numbers_periods(&self) -> bool {
        self.period.is_some() || self.wide().is_some_and(|wide| !wide.has_dates())
    }

    /// The column that says when a visit was, if several do. A wide table has none.
    pub(super) fn time(&self) -> Option<TimeColumn> {
        let kinds = [TimeKind::Elapsed, TimeKind::Date, TimeKind::Period];
        let mut columns = [self.elapsed, self.date, self.period].into_iter().zip(kinds);
        columns.find_map(|(column, kind)| Some(TimeColumn { column: column?, kind }))
    }

    /// Says what was chosen, unless each column is headed by its role and nothing else could fill one.
    pub(super) fn tell(&self, header: &Header, had_a_choice: bool, notes: &mut Notes) {
        let roles = self.roles().into_iter();
        let filled = roles.filter_map(|(role, column)| Some((role, column?))).collect_vec();
        if !had_a_choice && filled.iter().all(|&(role, column)| header.folded[column] == role) {
            return;
        }
        let choices = filled.iter().map(|&(role, column)| {
            let role = if role == "elapsed" { "periods elapsed" } else { role };
            format!("the {role} from {}", header.quoted(column))
        });
        notes.tell(NoteKind::Columns, format!("took {}", shortlist(choices.collect())));
    }

    fn roles(&self) -> [(&'static str, Option<usize>); 6] {
        let state = match self.states {
            StateColumns::One(column) => Some(column),
            StateColumns::Wide(_) => None,
        };
        [
            ("facility", Some(self.facility)),
            ("name", self.name),
            ("state", state),
            ("date", self.date),
            ("elapsed", self.elapsed),
            ("period", self.period),
        ]
    }
}

impl TimeKind {
    /// The setting that names such a column.
    pub fn setting(self) -> &'static str {
        match self {
            Self::Date => "date_column",
            Self::Elapsed => "elapsed_column",
            Self::Period => "period_column",
        }
    }
}
