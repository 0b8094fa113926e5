//! `tstar robust`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use tstar::Period;
use tstar::report::regret;
use tstar::robust::{Robust, RobustError, choose, judge};

use crate::model::{ModelArguments, Within};
use crate::{Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    within: Within,
    /// Judge this period, or `never`, instead of choosing one
    #[arg(long, value_name = "T", value_parser = period)]
    period: Option<Period>,
    /// Write the intervals, the bound and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    certificate: Option<PathBuf>,
    /// Write the worst fixed model found to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let source = &arguments.model.model;
    let written = [&arguments.certificate, &arguments.output].map(Option::as_deref);
    files::require_apart(written, "--certificate and --output")?;
    written.iter().flatten().try_for_each(|path| files::protect(path, source))?;
    let mut loaded = arguments.model.changes.load(source)?;
    let model = arguments.within.widen(loaded.content.clone())?;
    let answer = progress::spinning("bounding the loss", || match arguments.period {
        Some(period) => judge(&model, period),
        None => choose(&model),
    });
    let robust = match answer {
        Err(error @ RobustError::Undecided(_)) => {
            output::error(with_help(source, &error));
            return Ok(Status::Undecided);
        }
        answer => answer.map_err(|error| with_help(source, &error))?,
    };
    robust.cautions.iter().for_each(output::warning);
    loaded.notes.extend_from_slice(&robust.cautions);
    loaded.warnings.extend_from_slice(&robust.cautions);

    save(arguments, &robust)?;
    let dash = written.into_iter().flatten().find(|path| files::is_dash(path));
    let out = &mut files::beside(dash, out);
    if arguments.json {
        output::json(out, &loaded.with(&robust))?;
    } else {
        explain(&robust, arguments.period.is_none(), out)?;
    }
    Ok(Status::Answered)
}

fn save(arguments: &Arguments, robust: &Robust) -> Result<()> {
    if let Some(path) = &arguments.certificate {
        files::save(path, robust.certificate().as_bytes())?;
    }
    match (&arguments.output, &robust.fixed) {
        (Some(path), Some(fixed)) => {
            files::save(path, regret::worst_model(robust.period, fixed).as_bytes())?;
        }
        (Some(path), None) => {
            output::note(format!("{} was not written: no fixed model was solved", path.display()));
        }
        (None, _) => {}
    }
    Ok(())
}

fn explain(robust: &Robust, is_chosen: bool, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "{}", regret::answer(robust, is_chosen))?;
    regret::remarks(robust).iter().try_for_each(|sentence| writeln!(out, "{sentence}"))?;
    if let Some(costs) = regret::costs(robust) {
        writeln!(out)?;
        output::grid(out, &costs)?;
    }
    Ok(())
}

fn with_help(source: &str, error: &RobustError) -> String {
    let help = match error {
        RobustError::Period { .. } => "change --period, or the horizon",
        RobustError::MayNeverFail(_) => {
            "give a horizon with --horizon: the period by which it must be inspected"
        }
        _ => "give a horizon with --horizon, or a shorter one; or use longer periods",
    };
    format!("{source}: {error}\nhelp: {help}")
}

fn period(text: &str) -> std::result::Result<Period, &'static str> {
    match text {
        "never" => Ok(Period::Never),
        _ => text.parse().map(Period::At).map_err(|_| "write a whole number, or `never`"),
    }
}
