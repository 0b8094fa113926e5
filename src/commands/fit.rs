//! `tstar fit`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::options::{
    AsOf, Count, ModelChanges, NamedPeriod, RegisterInput, TableReading, Threads, When,
};
use super::shared::{files, output, progress, saving};
use super::{
    Answer, Command, Contents, Error, Front, KeptModel, Note, NoteKind, Output, Result, Source,
    Status,
};
use crate::Model;
use crate::diagnostics::{Notes, say, setting, switch};
use crate::fit::{Fit, FitOptions, fit, fit_frame};
use crate::formats::{Loaded, ModelOptions};
use crate::history::HistoryOptions;
use crate::report::{fit_html, fitted, notebook};

pub type Resamples = Count<0, 1_000_000>;
pub const DEFAULT_RESAMPLES: Resamples = Count(1000);

/// Fit a model to inspection histories
#[derive(Args)]
pub struct Request {
    /// A table of observations (facility, state, and date or period), such as the FDA's export, or
    /// of counts (from, to, gap, count); `-` for standard input
    pub history: Source,
    /// Take all but the fitted chances from this model: its states, events, costs and limits; and
    /// the chances of events, if the history has none
    #[arg(long)]
    pub model: Option<Source>,
    /// Write the fitted model to this file, with its intervals
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write an HTML page that draws the intervals, and observed against expected counts
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Whatever the model has as 0 stays 0
    #[arg(long)]
    pub keep_zeros: bool,
    /// Fit what a visit changes too, apart from what time does
    #[arg(long)]
    pub after: bool,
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
    /// Refits for the period's interval; 0 for none
    #[arg(long, value_name = "N", default_value_t = DEFAULT_RESAMPLES)]
    pub resamples: Resamples,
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

struct Fitted {
    fit: Loaded<Fit>,
    wrote: Option<String>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        self.check()?;
        let mut fit = self.fit(front)?;
        front.inform(&fit);
        let Count(resamples) = self.resamples;
        progress::counting("resamples", resamples as u64, |done| {
            fit.content.resample(resamples, self.seed.0 as u64, done);
        });
        let model = self.output.iter().map(|path| (path, fit.content.to_toml()));
        let page = self.report.iter().map(|path| (path, fit_html(&fit)));
        saving::save_all(&model.chain(page).collect_vec(), front)?;
        let notes = fit.with(());
        let wrote = files::wrote(self.output.iter().chain(&self.report));
        // Warnings come last, so that the tables do not push them off the screen.
        front.answer(Fitted { fit, wrote }).inspect(|_| front.warn(&notes))
    }

    fn inputs(&self) -> Vec<&Source> {
        [&self.history].into_iter().chain(&self.model).chain(&self.register.sites).collect()
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", self.output.as_ref()), ("report", self.report.as_ref())])
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.threads)
    }
}

impl Request {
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

    /// The fit, with the notes on its records and on any model.
    fn fit(&self, front: &dyn Front) -> Result<Loaded<Fit>> {
        let Some(source) = &self.model else {
            return Ok(self.fit_with(None)?.after(&self.unused_without_a_model()));
        };
        let options = ModelOptions { make_room_for_events: true, ..self.changes.options() };
        let mut model = self.reading.read_model(source, options)?.without(NoteKind::Stored);
        if !model.content.warnings().is_empty() {
            let dropped =
                format!("the warnings in {source} are of an earlier fit, and are not kept");
            model.add(Note::information(NoteKind::Model, dropped));
        }
        let fit = self.fit_with(Some(model.content.clone()));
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

    fn fit_with(&self, model: Option<Model>) -> Result<Loaded<Fit>> {
        let reading = self.register.add_to(self.reading.options(self.as_of, &self.changes)?)?;
        let earlier = reading.with(());
        let options = self.options(model, reading.content)?;
        let history = &self.history;
        let fit = progress::showing("fitting", &options.progress, || match history.contents() {
            Contents::Frame(frame) => fit_frame(&history.to_string(), frame.as_ref(), &options),
            _ => fit(history.path(), &options),
        });
        Ok(fit?.after(&earlier))
    }

    fn options(&self, model: Option<Model>, history: HistoryOptions) -> Result<FitOptions> {
        let end = self.followed_until.map(|when| self.reading.moment(when, "followed_until"));
        let mut options = FitOptions {
            period: NamedPeriod::chosen(self.period, model.as_ref()),
            model,
            keep_zeros: self.keep_zeros,
            after: self.after,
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

impl Answer for Fitted {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.fit)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_summary(out)?;
        write_tables(&self.fit.content, out)?;
        self.wrote.iter().try_for_each(|line| writeln!(out, "\n{line}"))
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.fit.content.is_undecided())
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let (headline, sentences) = fitted::answer(&self.fit.content);
        writeln!(out, "{headline}\n{}", sentences.join("\n"))
    }

    fn figure(&self) -> Option<String> {
        Some(notebook::fit(&self.fit))
    }

    fn model(&self) -> Option<KeptModel> {
        Some(KeptModel::of(&self.fit.content.model))
    }
}

/// The entries, and how well they describe the records.
fn write_tables(fit: &Fit, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out)?;
    output::grid(out, &fitted::entries(&fit.transitions))?;
    if !fit.after.is_empty() {
        writeln!(out, "\n{}\n", fitted::AFTER_NOTE)?;
        output::grid(out, &fitted::entries(&fit.after))?;
    }
    writeln!(out, "\n{}\n", fitted::AGREEMENT_NOTE)?;
    let (alignment, header, rows) = fitted::agreement(fit);
    output::table(out, &alignment, &header.iter().map(String::as_str).collect_vec(), &rows)
}
