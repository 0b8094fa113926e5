//! Matching a table's facilities to the sites of a register.

use std::borrow::Cow;

use foldhash::{HashMap, HashSet};
use itertools::Itertools;

use super::columns::Columns;
use super::header::Header;
use super::headings::NAME;
use super::identifiers::{
    facility_key, identity, likeness, require_intact, rounded_identifiers, warn_of_lookalikes,
};
use super::options::HistoryOptions;
use super::register::{Register, no_column_of_sites};
use crate::diagnostics::ErrorKind::{Ambiguous, BadValue, Empty};
use crate::diagnostics::{NoteKind, Notes, Problem, counted_as, listed, quoted};
use crate::input::InputError;
use crate::table::{folded, without_zero_decimals};

/// What spreadsheets put under a list, folded. As a site it would be new, and be sent a visit.
const TOTALS: [&str; 5] = ["total", "totals", "grandtotal", "subtotal", "sum"];

/// A register, as one table finds its facilities there.
pub(crate) struct Sites<'a> {
    pub register: &'a Register,
    facility_column: usize,
    pub name_column: Option<usize>,
    /// Whether either file has the FDA's numbers, so that `0012` and `12` are one.
    pub(super) is_fei: bool,
    by_key: HashMap<Cow<'a, str>, usize>,
}

/// Which facilities a table's rows have been about.
#[derive(Clone, Default)]
pub(crate) struct Matches {
    registered: HashSet<usize>,
    unregistered: HashSet<String>,
}

impl<'a> Sites<'a> {
    /// `header` and `columns` are the table's.
    pub(super) fn new(
        register: &'a Register,
        header: &Header,
        columns: &Columns,
        options: &HistoryOptions,
    ) -> Result<Self, InputError> {
        let own = &register.header;
        let locate = |error| register.locate(error);
        let facility_column =
            facility_column(own, &header.folded[columns.facility]).map_err(locate)?;
        if register.rounded_columns.contains(&facility_column) {
            return Err(locate(own.error(rounded_identifiers(&own.quoted(facility_column)))));
        }
        let named = options.name_column.as_deref().map(folded);
        let names = named.as_deref().into_iter().chain(NAME.iter().copied()).collect_vec();
        let mut sites = Self {
            register,
            facility_column,
            name_column: own.first_headed(&names).map_err(locate)?,
            is_fei: columns.is_fei || own.folded[facility_column].starts_with("fei"),
            by_key: HashMap::default(),
        };
        sites.by_key.reserve(sites.len());
        for site in 0..sites.len() {
            sites.enter(site).map_err(|problem| register.error_at(site, problem))?;
        }
        Ok(sites)
    }

    fn enter(&mut self, site: usize) -> Result<(), Box<Problem>> {
        let facility = self.identifier(site);
        require_intact(facility)?;
        let heading = self.register.header.record.cell(self.facility_column);
        let fold = folded(facility);
        if facility == heading || fold.is_empty() || TOTALS.contains(&fold.as_str()) {
            let cause =
                format!("{} is a heading, a total or a rule, and not a site", quoted(facility));
            return Err(BadValue.because(cause, "remove the row"));
        }
        if facility.contains(['\n', '\r']) {
            let remedy = "look for a stray quote there, and remove it";
            return Err(BadValue.because("the facility runs over several lines", remedy));
        }
        let Some(earlier) = self.by_key.insert(facility_key(facility, self.is_fei), site) else {
            return Ok(());
        };
        let place = self.register.place_of(earlier);
        let cause = format!("{} is in the register twice: here, and {place}", quoted(facility));
        Err(Ambiguous.because(cause, "keep one row for each site"))
    }

    pub fn len(&self) -> usize {
        self.register.rows.len()
    }

    pub fn identifier(&self, site: usize) -> &'a str {
        let cell = self.register.rows[site].cell(self.facility_column);
        if self.is_fei { without_zero_decimals(cell) } else { cell }
    }

    /// It is empty if the site has none.
    pub fn name(&self, site: usize) -> &'a str {
        self.name_column.map_or("", |column| self.register.rows[site].cell(column))
    }

    /// Whether a column of the register has the identifiers or the names.
    pub fn has_role(&self, column: usize) -> bool {
        column == self.facility_column || Some(column) == self.name_column
    }

    /// The site that a row's facility is, if it is one.
    pub(super) fn find(&self, facility: &str, matches: &mut Matches) -> Option<usize> {
        let key = facility_key(facility, self.is_fei);
        let site = self.by_key.get(&*key).copied();
        if let Some(site) = site {
            matches.registered.insert(site);
        } else if !matches.unregistered.contains(&*key) {
            matches.unregistered.insert(key.into_owned());
        }
        site
    }

    /// Tells which of the table's facilities were left out. It is an error if all were.
    pub fn tell(&self, matches: &Matches, notes: &mut Notes) -> Result<(), InputError> {
        let unregistered = matches.unregistered.iter().map(String::as_str).sorted().collect_vec();
        if let Some(example) = unregistered.first().filter(|_| matches.registered.is_empty()) {
            return Err(self.no_match(example));
        }
        notes.tell(NoteKind::Columns, self.summary());
        if let Some(spellings) = self.lookalikes(&unregistered) {
            warn_of_lookalikes(spellings, notes);
        }
        self.warn_of_remarks(matches, notes);
        if unregistered.is_empty() {
            return Ok(());
        }
        let total = unregistered.len() + matches.registered.len();
        let note = format!(
            "left out {} of the table's {total} facilities, as not in the register: {}",
            unregistered.len(),
            listed(&unregistered)
        );
        if unregistered.len() > matches.registered.len() {
            notes.warn(NoteKind::Rows, note + "; check that both files identify them alike");
        } else {
            notes.tell(NoteKind::Rows, note);
        }
        Ok(())
    }

    /// Among sites that are known by numbers, a new one that is not may be a footnote.
    fn warn_of_remarks(&self, matches: &Matches, notes: &mut Notes) {
        let is_number =
            |site: usize| identity(self.identifier(site)).bytes().all(|byte| byte.is_ascii_digit());
        let odd = (0..self.len()).filter(|&site| !is_number(site)).collect_vec();
        let is_met = |site: &usize| matches.registered.contains(site);
        if odd.is_empty() || matches.registered.is_empty() || odd.iter().any(is_met) {
            return;
        }
        let odd = listed(odd.into_iter().map(|site| self.identifier(site)));
        let doubt = format!(
            "the register's sites are numbers, but for {odd}, which no row of the table has; \
             remove any that is not a site"
        );
        notes.warn(NoteKind::Identifiers, doubt);
    }

    /// How many sites have no row in the table.
    pub fn count_new(&self, matches: &Matches) -> usize {
        self.len() - matches.registered.len()
    }

    fn summary(&self) -> String {
        let header = &self.register.header;
        let names = self.name_column.map(|at| format!(", and named by {}", header.quoted(at)));
        format!(
            "the register has {}, identified by {}{}",
            counted_as(self.len(), "site", "sites"),
            header.quoted(self.facility_column),
            names.unwrap_or_default()
        )
    }

    fn no_match(&self, in_table: &str) -> InputError {
        let cause = format!(
            "the register matches no facility: its column {} has such as {}, and the table such as {}",
            self.register.header.quoted(self.facility_column),
            quoted(self.identifier(0)),
            quoted(in_table)
        );
        let remedy = "check that it is the right file, and that both identify facilities alike";
        self.register.error_at(0, Empty.because(cause, remedy))
    }

    /// A site, and another or a facility that was left out, whose identifiers are alike.
    fn lookalikes<'b>(&'b self, unregistered: &[&'b str]) -> Option<[&'b str; 2]> {
        let mut seen = HashMap::default();
        let mut in_register = None;
        for site in (0..self.len()).map(|site| self.identifier(site)) {
            let earlier = seen.insert(likeness(site), site);
            in_register = in_register.or(earlier.map(|earlier| [earlier, site]));
        }
        let mut in_table = unregistered.iter();
        in_table.find_map(|&one| Some([*seen.get(&likeness(one))?, one])).or(in_register)
    }
}

impl Matches {
    pub(super) fn add(&mut self, other: Self) {
        self.registered.extend(other.registered);
        self.unregistered.extend(other.unregistered);
    }
}

/// The column that is headed as the table's is, or else as a column of facilities usually is.
fn facility_column(register: &Header, in_table: &str) -> Result<usize, InputError> {
    // Beside the FDA's numbers, a column `Facility` would have names.
    let alike: &[&str] =
        if in_table.starts_with("fei") { &[in_table, "feinumber", "fei"] } else { &[in_table] };
    let column = register.first_headed(alike)?.or_else(|| register.site_column(None));
    column.ok_or_else(|| register.error(no_column_of_sites()))
}
