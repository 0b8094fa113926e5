//! `tstar fit`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::options::{Count, Fitting, Resamples, Threads};
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Contents, Front, KeptModel, Output, Result, Source, Status};
use crate::fit::{Fit, fit, fit_frame};
use crate::formats::Loaded;
use crate::report::{fit_html, fitted, notebook};

pub const DEFAULT_RESAMPLES: Resamples = Count(1000);

/// Fit a model to inspection histories
#[derive(Args)]
pub struct Request {
    /// A table of observations (facility, state, and date or period), such as the FDA's export, or
    /// of counts (from, to, gap, count); `-` for standard input
    pub history: Source,
    /// Write an HTML page that draws the intervals, and observed against expected counts
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Refits for the period's interval; 0 for none
    #[arg(long, value_name = "N", default_value_t = DEFAULT_RESAMPLES)]
    pub resamples: Resamples,
    #[command(flatten)]
    pub fitting: Fitting,
}

struct Fitted {
    fit: Loaded<Fit>,
    wrote: Option<String>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let history = &self.history;
        let mut fit = self.fitting.run(front, |options| match history.contents() {
            Contents::Frame(frame) => fit_frame(&history.to_string(), frame.as_ref(), &options),
            _ => fit(history.path(), &options),
        })?;
        front.inform(&fit);
        let Count(resamples) = self.resamples;
        progress::counting("resamples", resamples as u64, |done| {
            fit.content.resample(resamples, self.fitting.seed.0 as u64, done);
        });
        let model = self.fitting.output.iter().map(|path| (path, fit.content.to_toml()));
        let page = self.report.iter().map(|path| (path, fit_html(&fit)));
        saving::save_all(&model.chain(page).collect_vec(), front)?;
        let notes = fit.with(());
        let wrote = files::wrote(self.fitting.output.iter().chain(&self.report));
        // Warnings come last, so that the tables do not push them off the screen.
        front.answer(Fitted { fit, wrote }).inspect(|_| front.warn(&notes))
    }

    fn inputs(&self) -> Vec<&Source> {
        [&self.history].into_iter().chain(self.fitting.inputs()).collect()
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", self.fitting.output.as_ref()), ("report", self.report.as_ref())])
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.fitting.threads)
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
    if let Some(grouping) = &fit.grouping {
        output::grid(out, &fitted::groups(grouping))?;
        writeln!(out, "\n{}\n", fitted::POOLED_NOTE)?;
    }
    output::grid(out, &fitted::entries(&fit.transitions))?;
    if !fit.after.is_empty() {
        writeln!(out, "\n{}\n", fitted::AFTER_NOTE)?;
        output::grid(out, &fitted::entries(&fit.after))?;
    }
    writeln!(out, "\n{}\n", fitted::AGREEMENT_NOTE)?;
    let (alignment, header, rows) = fitted::agreement(fit);
    output::table(out, &alignment, &header.iter().map(String::as_str).collect_vec(), &rows)
}
