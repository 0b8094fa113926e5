//! `tstar solve`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use tstar::engine::{Limits, solve_within};
use tstar::report::wording;
use tstar::scalar::readable;
use tstar::{BigRational, Model, Solution};

use crate::model::{ModelArguments, share};
use crate::{Result, Status, files, output, progress};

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

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let loaded = arguments.model.changes.load(&arguments.model.model)?;
    let (model, out) = (&loaded.content, &mut files::beside(arguments.certificate.as_deref(), out));
    let mut limits = Limits::default();
    limits.periods = arguments.max_periods as usize;
    let solution = progress::spinning("solving", || {
        let solution = solve_within(model, &limits);
        match &arguments.near {
            Some(share) => solution.with_near(model, share),
            None => solution,
        }
    });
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
        explain(model, &solution, arguments.near.as_ref(), out)?;
    }
    Ok(if solution.is_undecided() { Status::Undecided } else { Status::Answered })
}

fn explain(
    model: &Model,
    solution: &Solution,
    share: Option<&BigRational>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let value = solution.value.as_ref().map_or_else(|| "undecided".to_owned(), wording::worth);
    let (headline, detail, one_step) = wording::answer(model, solution);
    writeln!(out, "{headline} {detail}")?;
    let near = share.and_then(|share| wording::near(solution, share));
    near.iter().chain(&one_step).try_for_each(|sentence| writeln!(out, "{sentence}"))?;
    writeln!(out)?;
    let rows = [
        ("optimal period", solution.period.to_string()),
        ("value", value),
        ("score in period 1", readable(&solution.score)),
        ("one-step period", solution.one_step_period.to_string()),
    ];
    output::table(out, "ll", &[], &rows.map(|(name, figure)| [name.to_owned(), figure]))
}
