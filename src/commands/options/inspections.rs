//! The one route by which `rank` and `plan` read their table of inspections.

use super::model::ModelChanges;
use super::register::RegisterInput;
use super::table::{NamedPeriod, TableReading};
use super::values::AsOf;
use crate::Model;
use crate::commands::shared::progress;
use crate::commands::{Contents, Front, Note, NoteKind, Result, Source};
use crate::diagnostics::{say, setting};
use crate::formats::Loaded;
use crate::portfolio::read::{
    Inspections, RankingOptions, Task, inspections_from_frame, read_inspections,
};

/// What a request says of its table.
pub(crate) struct InspectionsInput<'a> {
    pub task: Task,
    pub file: &'a Source,
    pub register: &'a RegisterInput,
    pub as_of: Option<AsOf>,
    pub period: Option<NamedPeriod>,
    pub reading: &'a TableReading,
    pub changes: &'a ModelChanges,
}

impl InspectionsInput<'_> {
    /// The table, with the notes on it and on its model. It tells those that need no action.
    pub fn read(&self, model: &Loaded<Model>, front: &dyn Front) -> Result<Loaded<Inspections>> {
        let table = progress::spinning("reading", || self.read_table(&model.content));
        let mut table = table.inspect_err(|_| front.inform(model))?.after(model);
        if table.content.has_dates
            && self.period.is_none()
            && model.content.period_length().is_none()
        {
            let month = "a period was taken to be a month, since the model does not say; ";
            table.add(Note::information(
                NoteKind::Time,
                say!(month, setting("period"), " changes that"),
            ));
        }
        front.inform(&table);
        front.tell(&Note::information(NoteKind::Rows, table.content.tally.to_string()));
        Ok(table)
    }

    fn read_table(&self, model: &Model) -> Result<Loaded<Inspections>> {
        let history = self.register.add_to(self.reading.options(self.as_of, self.changes)?)?;
        let earlier = history.with(());
        let options = RankingOptions {
            task: self.task,
            history: history.content,
            period: NamedPeriod::chosen(self.period, Some(model)),
            normalize: self.changes.normalize,
            no_closure: self.changes.no_closure,
        };
        let table = match self.file.contents() {
            Contents::Frame(frame) => {
                inspections_from_frame(&self.file.to_string(), frame.as_ref(), model, &options)
            }
            _ => read_inspections(self.file.path(), model, &options),
        };
        Ok(table?.after(&earlier))
    }
}
