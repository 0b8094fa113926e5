//! `tstar solve`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::engine::{Limits, solve_within};
use crate::formats::Loaded;
use crate::report::{notebook, wording};
use crate::scalar::readable;
use crate::{BigRational, Model, Solution};
use clap::Args;

use super::model::{ModelArguments, share};
use super::{Answer, Form, Front, Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// Write the model, the answer and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Also give the run of periods that lose at most this share of the best value: 1%
    #[arg(long, value_name = "SHARE", value_parser = share)]
    near: Option<BigRational>,
    /// Say `undecided` rather than examine more periods than this
    #[arg(long, value_name = "T", default_value_t = 100_000)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=100_000))]
    max_periods: u32,
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

struct Solved {
    model: Loaded<Model>,
    solution: Solution,
    near: Option<BigRational>,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let model = arguments.model.load(front)?;
    let near = arguments.near.clone();
    let limits = Limits { periods: arguments.max_periods as usize };
    let solution = progress::spinning("solving", || {
        let solution = solve_within(&model.content, &limits);
        match &near {
            Some(share) => solution.with_near(&model.content, share),
            None => solution,
        }
    });
    let solved = Solved { model, solution, near };
    if let Some(path) = &arguments.certificate {
        files::protect(path, &arguments.model.model)?;
        match solved.document() {
            Some(certificate) => files::save(path, certificate.as_bytes(), front)?,
            None => front.note(&format!(
                "{} was not written: there is no answer to certify",
                path.display()
            )),
        }
    }
    front.answer(solved, Form::beside(arguments.json, &arguments.certificate))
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
        Some(notebook::solution(&self.sentences(), &self.model.content, &self.solution))
    }

    fn document(&self) -> Option<String> {
        self.solution.certificate(&self.model.content)
    }
}
