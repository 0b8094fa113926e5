//! `tstar solve`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use tstar::engine::{Limits, solve_within};
use tstar::report::wording;
use tstar::scalar::readable;
use tstar::{Model, Solution};

use crate::model::ModelArguments;
use crate::{Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// Write the model, the answer and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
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

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let loaded = arguments.model.changes.load(&arguments.model.model)?;
    let (model, out) = (&loaded.content, &mut files::beside(arguments.certificate.as_deref(), out));
    let mut limits = Limits::default();
    limits.periods = arguments.max_periods as usize;
    let solution = progress::spinning("solving", || solve_within(model, &limits));
    if let Some(path) = &arguments.certificate {
        files::protect(path, &arguments.model.model)?;
        match solution.certificate(model) {
            Some(certificate) => files::save(path, certificate.as_bytes())?,
            None => output::note(format!(
                "{} was not written: there is no answer to certify",
                path.display()
            )),
        }
    }
    if arguments.json {
        output::json(out, &loaded.with(&solution))?;
    } else {
        explain(model, &solution, out)?;
    }
    Ok(if solution.is_undecided() { Status::Undecided } else { Status::Answered })
}

fn explain(model: &Model, solution: &Solution, out: &mut dyn Write) -> io::Result<()> {
    let value = solution.value.as_ref().map_or_else(|| "undecided".to_owned(), wording::worth);
    let (headline, detail, one_step) = wording::answer(model, solution);
    writeln!(out, "{headline} {detail}")?;
    one_step.iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
    writeln!(out)?;
    let rows = [
        ("optimal period", solution.period.to_string()),
        ("value", value),
        ("score in period 1", readable(&solution.score)),
        ("one-step period", solution.one_step_period.to_string()),
    ];
    output::table(out, "ll", &[], &rows.map(|(name, figure)| [name.to_owned(), figure]))
}
