//! `tstar backtest`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::options::{Count, Fitting, Resamples, Threads, When};
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Contents, Front, KeptModel, Output, Result, Source, Status};
use crate::fit::{Backtest, BacktestOptions, backtest_file, backtest_frame};
use crate::formats::Loaded;
use crate::report::{notebook, tested};

/// Test a fit against simple rules, on later records that it has not seen
#[derive(Args)]
pub struct Request {
    /// A table of observations (facility, state, and date or period), such as the FDA's export;
    /// `-` for standard input
    pub history: Source,
    /// Fit the records up to the end of the period that holds this date, or up to this period
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    pub cut: When,
    /// This state and any worse are bad findings, as events are [default: the worst]
    #[arg(long, value_name = "STATE")]
    pub bad: Option<String>,
    /// Write an HTML page that draws the share of bad findings against the share of visits
    #[arg(long, value_name = "FILE")]
    pub report: Option<PathBuf>,
    /// Refits for the interval of the fitted period, which the JSON has
    #[arg(long, value_name = "N", default_value_t)]
    pub resamples: Resamples,
    #[command(flatten)]
    pub fitting: Fitting,
}

struct Tested {
    test: Loaded<Backtest>,
    wrote: Option<String>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let cut = self.fitting.reading.moment(self.cut, "cut")?;
        let mut test = self.fitting.run(front, |fit| {
            let options = BacktestOptions { cut, bad: self.bad.clone(), fit };
            match self.history.contents() {
                Contents::Frame(frame) => {
                    backtest_frame(&self.history.to_string(), frame.as_ref(), &options)
                }
                _ => backtest_file(self.history.path(), &options),
            }
        })?;
        front.inform(&test);
        let Count(resamples) = self.resamples;
        progress::counting("resamples", resamples as u64, |done| {
            test.content.fit.resample(resamples, self.fitting.seed.0 as u64, done);
        });
        let model = self.fitting.output.iter().map(|path| (path, test.content.fit.to_toml()));
        let page = self.report.iter().map(|path| (path, tested::html(&test)));
        saving::save_all(&model.chain(page).collect_vec(), front)?;
        let notes = test.with(());
        let wrote = files::wrote(self.fitting.output.iter().chain(&self.report));
        front.answer(Tested { test, wrote }).inspect(|_| front.warn(&notes))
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

impl Answer for Tested {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.test)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let test = &self.test.content;
        self.write_summary(out)?;
        writeln!(out)?;
        output::grid(out, &tested::rules(test))?;
        writeln!(out, "\n{}\n{}", tested::KEY, tested::remarks(test).join("\n"))?;
        self.wrote.iter().try_for_each(|line| writeln!(out, "{line}"))
    }

    fn status(&self) -> Status {
        Status::undecided_if(!self.test.content.fit.converged)
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let test = &self.test.content;
        writeln!(out, "{}\n{}", tested::headline(test), tested::evidence(test).join("\n"))
    }

    fn figure(&self) -> Option<String> {
        Some(notebook::backtest(&self.test))
    }

    fn model(&self) -> Option<KeptModel> {
        Some(KeptModel::of(&self.test.content.fit.model))
    }
}
