//! `tstar solve`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::options::{Count, ModelInput, PeriodCount, Share};
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Front, Output, Result, Source, Status};
use crate::engine::{Limits, solve_within};
use crate::formats::Loaded;
use crate::model::MAX_PERIOD;
use crate::report::{notebook, wording};
use crate::scalar::readable;
use crate::{BigRational, Model, Solution};

pub const DEFAULT_MAX_PERIODS: PeriodCount = Count(MAX_PERIOD);

/// Find the best period to inspect
#[derive(Args)]
pub struct Request {
    /// Write the model, the answer and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Also give the run of periods that lose at most this share of the best value: 1%
    #[arg(long, value_name = "SHARE")]
    pub near: Option<Share>,
    /// Say `undecided` rather than examine more periods than this
    #[arg(long, value_name = "T", default_value_t = DEFAULT_MAX_PERIODS)]
    pub max_periods: PeriodCount,
    #[command(flatten)]
    pub model: ModelInput,
}

struct Solved {
    model: Loaded<Model>,
    solution: Solution,
    near: Option<BigRational>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let model = self.model.load(front)?;
        let solution = progress::spinning("solving", || self.solve(&model.content));
        let near = self.near.clone().map(|Share(share)| share);
        let solved = Solved { model, solution, near };
        if let Some(path) = &self.certificate {
            match solved.document() {
                Some(certificate) => saving::save(path, certificate, front)?,
                None => front.tell(&files::not_written(path, "there is no answer to certify")),
            }
        }
        front.answer(solved)
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("certificate", self.certificate.as_ref())])
    }
}

impl Request {
    fn solve(&self, model: &Model) -> Solution {
        let solution = solve_within(model, &Limits { periods: self.max_periods.0 });
        match &self.near {
            Some(Share(share)) => solution.with_near(model, share),
            None => solution,
        }
    }
}

impl Solved {
    fn sentences(&self) -> Vec<String> {
        let (headline, detail, one_step) = wording::answer(&self.model.content, &self.solution);
        let near = self.near.as_ref().and_then(|share| wording::near(&self.solution, share));
        itertools::chain!([format!("{headline} {detail}")], near, one_step).collect()
    }
}

impl Answer for Solved {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.model.with(&self.solution))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let Solution { period, value, score, one_step_period, .. } = &self.solution;
        self.write_summary(out)?;
        writeln!(out)?;
        let rows = [
            ("optimal period", period.to_string()),
            ("value", value.as_ref().map_or_else(|| "undecided".to_owned(), wording::worth)),
            ("score in period 1", readable(score)),
            ("one-step period", one_step_period.to_string()),
        ];
        output::table(out, "ll", &[], &rows.map(|(name, figure)| [name.to_owned(), figure]))
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.solution.is_undecided())
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.sentences().join("\n"))
    }

    fn figure(&self) -> Option<String> {
        Some(notebook::solution(&self.sentences(), &self.model, &self.solution))
    }

    fn document(&self) -> Option<String> {
        self.solution.certificate(&self.model.content)
    }
}
