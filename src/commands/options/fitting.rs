//! The options of a fit, which `fit` and `backtest` share.

use std::path::PathBuf;

use clap::Args;

use super::model::ModelChanges;
use super::register::RegisterInput;
use super::table::{NamedPeriod, TableReading};
use super::threads::Threads;
use super::values::{AsOf, Count, When};
use crate::Model;
use crate::commands::shared::progress;
use crate::commands::{Error, Front, Note, NoteKind, Result, Source};
use crate::diagnostics::{Notes, say, setting, switch};
use crate::fit::FitOptions;
use crate::formats::{InputError, Loaded, ModelOptions};
use crate::history::HistoryOptions;

pub type Resamples = Count<0, 1_000_000>;

type Read<T> = std::result::Result<Loaded<T>, InputError>;

#[derive(Args)]
pub struct Fitting {
    /// Take all but the fitted chances from this model: its states, events, costs and limits; and
    /// the chances of events, if the history has none
    #[arg(long)]
    pub model: Option<Source>,
    /// Write the fitted model to this file, with its intervals
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Whatever the model has as 0 stays 0
    #[arg(long)]
    pub keep_zeros: bool,
    /// Fit what a visit changes too, apart from what time does
    #[arg(long)]
    pub after: bool,
    /// Fit each group of facilities that this column names, in one model
    #[arg(long, value_name = "COLUMN")]
    pub by: Option<String>,
    /// An event came at some time in the gap before its row
    #[arg(long)]
    pub found_at_visit: bool,
    /// A visit after an event starts a new run
    #[arg(long)]
    pub reopens: bool,
    /// The states from best to worst, if there is no model
    #[arg(long, value_name = "A,B,C", value_delimiter = ',')]
    pub states: Vec<String>,
    /// A facility with no event was still operating on this date, or in this period, counted as the table counts
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    pub followed_until: Option<When>,
    /// Leave out rows after this day, written as 2026-03-19, or after this period
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    pub as_of: Option<AsOf>,
    /// How long one period is [default: the model's own, or else a month]
    #[arg(long, value_enum)]
    pub period: Option<NamedPeriod>,
    /// The same seed gives the same result
    #[arg(long, default_value_t)]
    pub seed: Count,
    #[command(flatten)]
    pub register: RegisterInput,
    #[command(flatten)]
    pub threads: Threads,
    #[command(flatten)]
    pub reading: TableReading,
    #[command(flatten)]
    pub changes: ModelChanges,
}

impl Fitting {
    fn check(&self) -> Result<()> {
        if self.keep_zeros && self.model.is_none() {
            let cause = say!(switch("keep_zeros"), " keeps a model's zeros, and there is no model");
            return Err(Error::bad_request(cause, say!("name one with ", setting("model"))));
        }
        if !self.states.is_empty() && self.model.is_some() {
            return Err(Error::conflict(setting("states"), setting("model")));
        }
        Ok(())
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Source> {
        self.model.iter().chain(&self.register.sites)
    }

    /// What `work` makes of these options, with the notes on the records and on any model.
    pub(crate) fn run<T>(
        &self,
        front: &dyn Front,
        work: impl FnOnce(FitOptions) -> Read<T>,
    ) -> Result<Loaded<T>> {
        self.check()?;
        let Some(source) = &self.model else {
            return Ok(self.run_with(None, work)?.after(&self.unused_without_a_model()));
        };
        let options = ModelOptions { make_room_for_events: true, ..self.changes.options() };
        let mut model = self.reading.read_model(source, options)?.without(NoteKind::Stored);
        if !model.content.warnings().is_empty() {
            let dropped =
                format!("the warnings in {source} are of an earlier fit, and are not kept");
            model.add(Note::information(NoteKind::Model, dropped));
        }
        let fit = self.run_with(Some(model.content.clone()), work);
        Ok(fit.inspect_err(|_| front.inform(&model))?.after(&model))
    }

    fn unused_without_a_model(&self) -> Loaded<()> {
        let ModelChanges { no_closure, normalize, transpose, .. } = self.changes;
        let given = [
            (setting("group"), self.changes.group.is_some()),
            (switch("no_closure"), no_closure),
            (switch("normalize"), normalize),
            (switch("transpose"), transpose),
            (setting("model_sheet"), self.reading.model_sheet.is_some()),
        ];
        let mut notes = Notes::default();
        for (option, _) in given.into_iter().filter(|&(_, is_given)| is_given) {
            notes.warn_unused(option, "no model was given");
        }
        notes.on(())
    }

    fn run_with<T>(
        &self,
        model: Option<Model>,
        work: impl FnOnce(FitOptions) -> Read<T>,
    ) -> Result<Loaded<T>> {
        let reading = self.register.add_to(self.reading.options(self.as_of, &self.changes)?)?;
        let earlier = reading.with(());
        let options = self.options(model, reading.content)?;
        let stage = options.progress.clone();
        let fit = progress::showing("fitting", &stage, || work(options));
        Ok(fit?.after(&earlier))
    }

    fn options(&self, model: Option<Model>, history: HistoryOptions) -> Result<FitOptions> {
        let end = self.followed_until.map(|when| self.reading.moment(when, "followed_until"));
        let mut options = FitOptions {
            period: NamedPeriod::chosen(self.period, model.as_ref()),
            model,
            keep_zeros: self.keep_zeros,
            after: self.after,
            by: self.by.clone(),
            found_at_visit: self.found_at_visit,
            reopens: self.reopens,
            followed_until: end.transpose()?,
            is_period_stated: self.period.is_some(),
            history,
            ..FitOptions::default()
        };
        // A model has had these changes made to it already.
        if options.model.is_none() {
            options.states = self.states.iter().map(|state| state.trim().to_owned()).collect();
            let changes = self.changes.options();
            options.penalties = changes.penalties;
            options.start = changes.start;
            options.horizon = changes.horizon;
            options.harm = changes.harm;
            options.cost = changes.cost;
            options.min_gap = changes.min_gap;
            options.max_gap = changes.max_gap;
        }
        Ok(options)
    }
}
