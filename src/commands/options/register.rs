//! The options of every command that takes a register of sites.

use std::sync::Arc;

use clap::Args;

use crate::commands::{Contents, Result, Source};
use crate::diagnostics::{Message, Notes, setting};
use crate::formats::{Loaded, TableOptions};
use crate::history::{HistoryOptions, Register};
use crate::input::text;

#[derive(Args)]
pub struct RegisterInput {
    /// A register with a row for each facility that is operating. Any other facility is left out
    #[arg(long, value_name = "FILE")]
    pub sites: Option<Source>,
    /// The sheet that holds the register, if that is a workbook; --sheet is the table's
    #[arg(long, value_name = "NAME")]
    pub sites_sheet: Option<String>,
}

impl RegisterInput {
    /// The same options for a table, with the register if there is one, and the notes on its file.
    pub(crate) fn add_to(&self, options: HistoryOptions) -> Result<Loaded<HistoryOptions>> {
        let Some(source) = &self.sites else {
            let mut notes = Notes::default();
            if self.sites_sheet.is_some() {
                notes.warn_unused(setting("sites_sheet"), "no register was given");
            }
            return Ok(notes.on(options));
        };
        let name = text::name_of(source.path());
        let table = TableOptions { sheet: self.sites_sheet.clone(), ..options.table.clone() };
        let facility = options.facility_column.as_deref();
        let register = Register::read(&name, &table, facility, |purpose| match source.contents() {
            Contents::Frame(frame) => purpose.read_frame(&name, frame.as_ref()),
            _ => purpose.read_file(source.path()),
        });
        let redirect = |message: &Message| message.redirected("sheet", "sites_sheet");
        let register = register.map_err(|error| error.rewording(redirect))?.rewording(redirect);
        Ok(register
            .map(|register| HistoryOptions { register: Some(Arc::new(register)), ..options }))
    }
}
