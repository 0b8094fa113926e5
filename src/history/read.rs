//! From a table to its history.

use std::path::Path;
use std::sync::Arc;

use super::attribute::Attribute;
use super::header::Header;
use super::identifiers::warn_of_lookalikes;
use super::options::HistoryOptions;
use super::rows::RowReader;
use super::states::is_usual_state;
use super::store::VisitStore;
use super::value::{History, Provenance};
use crate::diagnostics::{Loaded, Notes};
use crate::input::{InputError, text};
use crate::table::{Purpose, Table};

impl History {
    /// Reads delimited text or a workbook. A note counts any rows that are left out.
    ///
    /// `attributes` are the headings of the other columns to keep, for [`split`](Self::split).
    pub fn read(
        path: &Path,
        options: &HistoryOptions,
        attributes: &[&str],
    ) -> Result<Loaded<Self>, InputError> {
        let name = text::name_of(path);
        with_purpose(
            options,
            &|table, notes| Self::of_table(&name, table, options, attributes, notes),
            |purpose| purpose.read_file(path),
        )
    }

    /// The same from the contents of a file, which errors call `name`.
    pub fn from_bytes(
        name: &str,
        bytes: &[u8],
        options: &HistoryOptions,
        attributes: &[&str],
    ) -> Result<Loaded<Self>, InputError> {
        with_purpose(
            options,
            &|table, notes| Self::of_table(name, table, options, attributes, notes),
            |purpose| purpose.read_bytes(name, bytes),
        )
    }

    fn of_table(
        name: &str,
        table: &Table,
        options: &HistoryOptions,
        attributes: &[&str],
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let mut reader = RowReader::new(table, options, &is_usual_state, notes)?;
        let find = |heading: &&str| Attribute::find(heading, &mut reader, notes);
        let columns = attributes.iter().map(find).collect::<Result<Vec<_>, _>>()?;
        reader.warn_of_other_times(None, notes);
        let history = Self::gather(name, &reader, &columns, notes)?;
        history.tell_of_rows(notes)?;
        Ok(history)
    }

    /// The rows that `reader` keeps, with their cells in the columns of `attributes`.
    /// `notes` are those on the table so far.
    pub(crate) fn gather(
        name: &str,
        reader: &RowReader,
        attributes: &[Attribute],
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let (visits, ledger) = VisitStore::read(reader, attributes)?;
        ledger.conditions.warn_of_blanks(&reader.header, notes);
        if let Some(sites) = &reader.sites {
            sites.tell(&ledger.matches, notes)?;
        }
        if let Some(spellings) = visits.lookalike_facilities() {
            warn_of_lookalikes(spellings, notes);
        }
        let header = &reader.header.record;
        let provenance = Provenance {
            name: name.to_owned(),
            rows: reader.table.row_finder(),
            header_offset: header.offset,
            attributes: attributes.iter().map(|attribute| attribute.heading(reader)).collect(),
            as_of: reader.options.as_of,
            as_of_period: reader.options.as_of_period,
            counts_back: reader.columns.elapsed.is_some(),
            numbers_periods: reader.columns.numbers_periods(),
            is_stepped: !reader.step.is_one(),
            passes_over_periods: reader.passes_over_periods(),
            notes: notes.clone(),
            ledger,
        };
        Ok(Self::new(visits, Arc::new(provenance)))
    }

    /// Says what became of the table's rows, for a reader that will refuse no more of them.
    pub(super) fn tell_of_rows(&self, notes: &mut Notes) -> Result<(), InputError> {
        let Provenance { ledger, rows, .. } = self.provenance();
        ledger.close(|offset| rows.row_at(offset).0, notes)?.tell_if_left_out(notes);
        Ok(())
    }
}

/// Gives `open` the purpose of finding a table of inspections, and of making what `interpret` does of it.
pub(crate) fn with_purpose<T>(
    options: &HistoryOptions,
    interpret: &dyn Fn(&Table, &mut Notes) -> Result<T, InputError>,
    open: impl FnOnce(Purpose<T>) -> Result<Loaded<T>, InputError>,
) -> Result<Loaded<T>, InputError> {
    open(Purpose {
        options: &options.table,
        fits: &|table| Header::is_in(table, options.facility_column.as_deref()),
        interpret,
    })
}
