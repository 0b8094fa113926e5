//! `tstar fit`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use tstar::Model;
use tstar::fit::{Fit, FitOptions, Moment, fit};
use tstar::formats::Loaded;
use tstar::report::{fit_html, fitted};

use crate::model::Changes;
use crate::rows::{self, Period, Rows};
use crate::threads::Threads;
use crate::{Result, Status, files, model, output, progress};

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
    #[arg(long, value_name = "DATE")]
    as_of: Option<jiff::civil::Date>,
    /// How long one period is, if the history has dates
    #[arg(long, value_enum, default_value_t = Period::Month)]
    period: Period,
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

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    arguments.threads.apply()?;
    arguments.check_files()?;
    let mut answer = read(arguments)?;
    output::notes(&answer);
    progress::counting("resamples", arguments.resamples.into(), |done| {
        answer.content.resample(arguments.resamples as usize, arguments.seed, done);
    });
    if let Some(path) = &arguments.output {
        files::save(path, answer.content.to_toml().as_bytes())?;
    }
    if let Some(path) = &arguments.report {
        files::save(path, fit_html(&answer).as_bytes())?;
    }
    let out = &mut files::beside(
        arguments.outputs().find(|path| files::is_dash(path)).map(PathBuf::as_path),
        out,
    );
    if arguments.json {
        output::json(out, &answer)?;
    } else {
        explain(&answer.content, out)?;
        let written = arguments
            .outputs()
            .filter(|path| !files::is_dash(path))
            .map(|path| path.display())
            .join(" and ");
        if !written.is_empty() {
            writeln!(out, "\nWrote {written}.")?;
        }
    }
    out.flush()?;
    output::warnings(&answer);
    Ok(if answer.content.is_undecided() { Status::Undecided } else { Status::Answered })
}

/// The fit, with the notes on its records and on any model.
fn read(arguments: &Arguments) -> Result<Loaded<Fit>> {
    let model = arguments.model.as_ref().map(|source| arguments.read_model(source)).transpose()?;
    let options = arguments.options(model.as_ref().map(|model| model.content.clone()));
    let fitted = progress::spinning("fitting", || fit(&arguments.history, &options));
    Ok(match model {
        Some(model) => fitted.inspect_err(|_| output::notes(&model))?.after(&model),
        None => fitted?,
    })
}

fn explain(fit: &Fit, out: &mut dyn Write) -> io::Result<()> {
    let (headline, sentences) = fitted::answer(fit);
    writeln!(out, "{headline}\n{}\n", sentences.join("\n"))?;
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
        let (history, model) =
            (self.history.to_string_lossy(), self.model.as_deref().unwrap_or_default());
        files::require_one_input(&self.history, model)?;
        for path in self.outputs() {
            files::protect(path, &history)?;
            files::protect(path, model)?;
        }
        let outputs = [&self.output, &self.report].map(Option::as_deref);
        files::require_apart(outputs, "--output and --report")
    }

    fn read_model(&self, source: &str) -> Result<Loaded<Model>> {
        let mut options = self.changes.options();
        options.table.sheet.clone_from(&self.rows.model_sheet);
        options.make_room_for_events = true;
        model::read(source, options, rows::model_flag)
    }

    fn options(&self, model: Option<Model>) -> FitOptions {
        let mut options = FitOptions::default();
        if model.is_none() {
            options.states = self.states.iter().map(|state| state.trim().to_owned()).collect();
            options.penalties.clone_from(&self.changes.penalty);
            (options.start, options.horizon) = (self.changes.start.clone(), self.changes.horizon);
        }
        (options.model, options.keep_zeros) = (model, self.keep_zeros);
        (options.followed_until, options.period) = (self.followed_until, self.period.length());
        options.history = self.rows.options();
        options.history.as_of = self.as_of.map(rows::parts);
        options.history.period_column.clone_from(&self.period_column);
        options.history.table = self.changes.table_options();
        options
    }
}

fn moment(text: &str) -> std::result::Result<Moment, &'static str> {
    let day = || text.parse().map(|day| Moment::Day(rows::parts(day)));
    let moment = text.parse().map(Moment::Period).or_else(|_| day());
    moment.map_err(|_| "write a date such as 2026-03-19, or the number of a period")
}
