//! `tstar fit`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::Model;
use crate::fit::{Fit, FitOptions, Moment, fit, fit_frame};
use crate::formats::Loaded;
use crate::history::HistoryOptions;
use crate::report::{fit_html, fitted, notebook};
use clap::Args;
use itertools::Itertools;

use super::model::Changes;
use super::rows::{self, Period, Rows};
use super::threads::Threads;
use super::{Answer, Form, Front, Given, Held, Result, Status, files, model, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A table of observations (facility, state, and date or period), such as the FDA's export, or
    /// of counts (from, to, gap, count); `-` for standard input
    history: PathBuf,
    /// Take states, events, penalties, closure, start and horizon from this model; and the chances
    /// of events, if the history has none
    #[arg(long)]
    model: Option<String>,
    /// Write the fitted model to this file, with its intervals
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write an HTML page that draws the intervals, and observed against expected counts
    #[arg(long, value_name = "FILE")]
    report: Option<PathBuf>,
    /// Whatever the model has as 0 stays 0
    #[arg(long, requires = "model")]
    keep_zeros: bool,
    /// The states from best to worst, if there is no model
    #[arg(long, value_name = "A,B,C", value_delimiter = ',', conflicts_with = "model")]
    states: Vec<String>,
    /// A facility with no event was still operating on this date, or in this period
    #[arg(long, value_name = "WHEN", value_parser = moment, allow_negative_numbers = true)]
    followed_until: Option<Moment>,
    /// Leave out rows dated after this day, written as 2026-03-19
    #[arg(long, value_name = "DATE", value_parser = rows::day)]
    as_of: Option<(i16, i8, i8)>,
    /// How long one period is, if the history has dates [default: the model's own, or else a month]
    #[arg(long, value_enum)]
    period: Option<Period>,
    /// Refits for the period's interval; 0 for none
    #[arg(long, value_name = "N", default_value_t = 1000)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    resamples: u32,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    rows: Rows,
    /// The column of period numbers
    #[arg(long, value_name = "HEADING")]
    period_column: Option<String>,
    #[command(flatten)]
    changes: Changes,
}

struct Fitted {
    fit: Loaded<Fit>,
    wrote: Option<String>,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    arguments.threads.apply(front)?;
    arguments.check_files()?;
    let mut fit = read(arguments, front)?;
    front.notes(&fit);
    progress::counting("resamples", arguments.resamples.into(), |done| {
        fit.content.resample(arguments.resamples as usize, arguments.seed, done);
    });
    if let Some(path) = &arguments.output {
        files::save(path, fit.content.to_toml().as_bytes(), front)?;
    }
    if let Some(path) = &arguments.report {
        files::save(path, fit_html(&fit).as_bytes(), front)?;
    }
    let notes = fit.with(());
    let wrote = files::wrote(arguments.outputs());
    let form = Form::beside(arguments.json, arguments.outputs());
    front.answer(Fitted { fit, wrote }, form).inspect(|_| front.warnings(&notes))
}

/// The fit, with the notes on its records and on any model.
fn read(arguments: &Arguments, front: &dyn Front) -> Result<Loaded<Fit>> {
    let model =
        arguments.model.as_ref().map(|source| arguments.read_model(source, front)).transpose()?;
    let options = arguments.options(model.as_ref().map(|model| model.content.clone()));
    let fitted = progress::spinning("fitting", || match front.given_input() {
        Some(Given::Frame(frame)) => {
            fit_frame(&arguments.history.to_string_lossy(), frame.as_ref(), &options)
        }
        _ => fit(&arguments.history, &options),
    });
    Ok(match model {
        Some(model) => fitted.inspect_err(|_| front.notes(&model))?.after(&model),
        None => fitted?,
    })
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
        Some(notebook::fit(&self.fit.content))
    }

    fn model(&self) -> Option<Held> {
        Some(Held::of(&self.fit.content.model))
    }
}

/// The entries, and how well they describe the records.
fn write_tables(fit: &Fit, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out)?;
    output::grid(out, &fitted::entries(fit))?;
    writeln!(out, "\n{}\n", fitted::AGREEMENT_NOTE)?;
    let (alignment, header, rows) = fitted::agreement(fit);
    output::table(out, &alignment, &header.iter().map(String::as_str).collect_vec(), &rows)
}

impl Arguments {
    fn outputs(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.report)
    }

    fn check_files(&self) -> Result<()> {
        let history = self.history.to_string_lossy();
        let model = self.model.as_deref().unwrap_or_default();
        files::require_one_input(&self.history, model)?;
        for path in self.outputs() {
            files::protect(path, &history)?;
            files::protect(path, model)?;
        }
        let outputs = [&self.output, &self.report].map(Option::as_deref);
        files::require_apart(outputs, "--output and --report")
    }

    fn read_model(&self, source: &str, front: &dyn Front) -> Result<Loaded<Model>> {
        let mut options = self.changes.options();
        options.table.sheet.clone_from(&self.rows.model_sheet);
        options.make_room_for_events = true;
        model::read(source, options, rows::model_flag, front)
    }

    fn options(&self, model: Option<Model>) -> FitOptions {
        let history = HistoryOptions {
            as_of: self.as_of,
            period_column: self.period_column.clone(),
            table: self.changes.table_options(),
            ..self.rows.options()
        };
        let mut options = FitOptions {
            period: Period::chosen(self.period, model.as_ref()),
            model,
            keep_zeros: self.keep_zeros,
            followed_until: self.followed_until,
            history,
            ..FitOptions::default()
        };
        if options.model.is_none() {
            options.states = self.states.iter().map(|state| state.trim().to_owned()).collect();
            options.penalties.clone_from(&self.changes.penalty);
            (options.start, options.horizon) = (self.changes.start.clone(), self.changes.horizon);
        }
        options
    }
}

fn moment(text: &str) -> std::result::Result<Moment, &'static str> {
    let day = || rows::day(text).map(Moment::Day);
    let moment = text.parse().map(Moment::Period).or_else(|_| day());
    moment.map_err(|_| "write a date such as 2026-03-19, or the number of a period")
}
