//! Where each of the facilities' own numbers comes from: the table, the register, or both.

use itertools::chain;

use super::group_column::GroupColumn;
use super::headings::{OwnColumns, OwnKey};
use super::options::RankingOptions;
use super::override_values::OverrideValues;
use super::visit_keys::VisitKey;
use crate::Model;
use crate::diagnostics::{NoteKind, Notes, Problem, say, shortlist};
use crate::history::{Header, Register, RowReader, Sites, require_count};
use crate::input::InputError;
use crate::model::Parameter;
use crate::scalar::{Compact, NumberReader};
use crate::table::is_missing;

const IN_REGISTER: &str = "in the register, ";

#[derive(Default)]
pub(super) struct OwnNumbers {
    pub parameters: Vec<(Parameter, OwnNumber)>,
    pub horizon: OwnNumber,
    pub visits: Vec<(VisitKey, OwnNumber)>,
    /// The register's columns that have such numbers, whether they are read or not.
    pub register_columns: Vec<usize>,
    /// What the user was told of the columns that are read.
    pub sentences: Vec<String>,
}

#[derive(Default)]
pub(super) struct OwnNumber {
    /// Its column in the table.
    pub column: Option<usize>,
    /// What the register has for each site. It is empty if that has no such column.
    registered: Vec<Option<Compact>>,
}

impl OwnNumbers {
    pub fn find(
        rows: &RowReader,
        groups: Option<&GroupColumn>,
        model: &Model,
        options: &RankingOptions,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let of_groups = groups.and_then(|groups| groups.in_table);
        let is_taken = |column: usize| rows.columns.all().chain(of_groups).any(|it| it == column);
        let in_table = OwnColumns::find(&rows.header, is_taken, model, options, notes)?;
        let mut own = Self { sentences: Vec::from_iter(in_table.note), ..Self::default() };
        for (column, key) in in_table.read {
            own.entry(key).column = Some(column);
        }
        if let Some(sites) = &rows.sites {
            own.add_register(
                sites,
                groups.and_then(|groups| groups.in_register),
                model,
                options,
                notes,
            )?;
        }
        Ok(own)
    }

    /// The table's columns that give numbers or groups, in the order in which a part lists its blanks.
    pub fn table_columns(&self, groups: Option<&GroupColumn>) -> Vec<usize> {
        let parameters = self.parameters.iter().map(|(_, number)| number);
        let all = chain!(parameters, [&self.horizon], self.visits.iter().map(|(_, number)| number));
        let of_groups = groups.and_then(|groups| groups.in_table);
        all.filter_map(|number| number.column).chain(of_groups).collect()
    }

    fn entry(&mut self, key: OwnKey) -> &mut OwnNumber {
        match key {
            OwnKey::Parameter(parameter) => entry_among(&mut self.parameters, parameter),
            OwnKey::Horizon => &mut self.horizon,
            OwnKey::Visit(key) => entry_among(&mut self.visits, key),
        }
    }

    fn add_register(
        &mut self,
        sites: &Sites,
        of_groups: Option<usize>,
        model: &Model,
        options: &RankingOptions,
        notes: &mut Notes,
    ) -> Result<(), InputError> {
        let register = sites.register;
        let mut told = Notes::default();
        let is_taken = |column: usize| sites.has_role(column) || Some(column) == of_groups;
        let found = OwnColumns::find(&register.header, is_taken, model, options, &mut told)
            .map_err(|error| register.locate(error))?;
        let told = told.on(()).rewording(|message| say!(IN_REGISTER, message.clone()));
        notes.extend(told.typed_notes().iter().cloned());
        self.sentences.extend(found.note.map(|note| format!("{IN_REGISTER}{note}")));
        self.register_columns = found.left_out;
        let mut in_both = Vec::new();
        for (column, key) in found.read {
            self.register_columns.push(column);
            let number = self.entry(key);
            number.registered = read_column(register, column, key)?;
            in_both.extend(number.column.map(|_| key.in_words(model)));
        }
        if !in_both.is_empty() {
            let both = shortlist(in_both);
            let note = format!("both files give {both}; the register wins, where it is not blank");
            notes.tell(NoteKind::Columns, note);
        }
        Ok(())
    }
}

impl OwnNumber {
    #[inline(always)]
    pub fn in_register(&self, site: Option<usize>) -> Option<&Compact> {
        self.registered.get(site?)?.as_ref()
    }

    /// Puts what the register has for each row's site in place of the row's own value.
    pub fn overlay(&self, values: &mut OverrideValues, sites: &[u32]) {
        for (row, &site) in sites.iter().enumerate() {
            if let Some(number) = self.in_register(Some(site as usize)) {
                values.set(row, number.clone());
            }
        }
    }
}

fn entry_among<Key: PartialEq>(known: &mut Vec<(Key, OwnNumber)>, key: Key) -> &mut OwnNumber {
    let at = known.iter().position(|(other, _)| *other == key).unwrap_or(known.len());
    if at == known.len() {
        known.push((key, OwnNumber::default()));
    }
    &mut known[at].1
}

fn read_column(
    register: &Register,
    column: usize,
    key: OwnKey,
) -> Result<Vec<Option<Compact>>, InputError> {
    let reader = CellReader { header: &register.header, numbers: &register.numbers, column, key };
    let read = |site: usize| {
        let number = reader.read(register.rows[site].cell(column));
        number.map_err(|problem| register.error_at(site, problem))
    };
    (0..register.rows.len()).map(read).collect()
}

/// Reads the cells of one column of own numbers.
pub(super) struct CellReader<'a> {
    pub header: &'a Header,
    pub numbers: &'a NumberReader,
    pub column: usize,
    pub key: OwnKey,
}

impl CellReader<'_> {
    /// The number in a cell, unless that is blank.
    pub fn read(&self, cell: &str) -> Result<Option<Compact>, Box<Problem>> {
        if cell.is_empty() {
            return Ok(None);
        }
        self.checked(cell).map(Some).map_err(|mut problem| {
            if is_missing(cell) {
                problem.remedy =
                    "leave it blank to keep the model's own; in R, write with na = \"\"".into();
            }
            self.header.in_cell(self.column, cell, problem)
        })
    }

    fn checked(&self, cell: &str) -> Result<Compact, Box<Problem>> {
        let number = self.numbers.compact(cell)?;
        match self.key {
            // A facility's chances and penalties are judged together, once they are all known.
            OwnKey::Parameter(_) => {}
            OwnKey::Horizon => _ = require_count(number.whole(), 1)?,
            OwnKey::Visit(key) => key.check(&number)?,
        }
        Ok(number)
    }
}
