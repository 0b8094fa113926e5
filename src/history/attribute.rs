//! A column that a history keeps beside its visits, from its own table or from a register.

use super::register::Register;
use super::rows::{InspectionRow, RowReader};
use crate::diagnostics::{NoteKind, Notes, quoted};
use crate::input::InputError;

#[derive(Clone, Copy)]
pub(crate) struct Attribute<'a> {
    column: usize,
    /// Where the column is, unless that is the table itself.
    register: Option<&'a Register>,
}

impl<'a> Attribute<'a> {
    /// The column with this heading. The table's own comes first, since it is of the visit's time.
    pub fn find(
        heading: &str,
        reader: &mut RowReader<'a>,
        notes: &mut Notes,
    ) -> Result<Self, InputError> {
        let register = reader.sites.as_ref().map(|sites| sites.register);
        let registered = register.and_then(|register| register.header.named(heading).ok());
        match (reader.header.named(heading), registered) {
            (Ok(column), _) => {
                if registered.is_some() {
                    let heading = quoted(heading);
                    let note =
                        format!("took {heading} from the history, and not from the register");
                    notes.tell(NoteKind::Columns, note);
                }
                reader.need(column);
                Ok(Self::of_the_table(column))
            }
            (Err(_), Some(column)) => Ok(Self { column, register }),
            (Err(missing), None) => Err(missing),
        }
    }

    pub(super) fn of_the_table(column: usize) -> Self {
        Self { column, register: None }
    }

    /// As it is written.
    pub(super) fn heading(self, reader: &RowReader) -> String {
        let header = self.register.map_or(&reader.header, |register| &register.header);
        header.record.cell(self.column).to_owned()
    }

    pub(super) fn cell(self, visit: &InspectionRow<'a>) -> &'a str {
        match self.register.zip(visit.site) {
            Some((register, site)) => register.rows[site].cell(self.column),
            None => visit.row.cell(self.column),
        }
    }
}
