//! `tstar robust`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::Period;
use crate::formats::Loaded;
use crate::report::regret;
use crate::robust::{Robust, RobustError, choose, judge};
use clap::Args;

use super::model::{ModelArguments, Within};
use super::{Answer, Form, Front, Held, Refusal, Result, Status, files, output, progress};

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

struct Bounded {
    robust: Loaded<Robust>,
    is_chosen: bool,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let source = &arguments.model.model;
    let written = [&arguments.certificate, &arguments.output].map(Option::as_deref);
    files::require_apart(written, "--certificate and --output")?;
    written.iter().flatten().try_for_each(|path| files::protect(path, source))?;
    let mut loaded = arguments.model.load(front)?;
    let model = arguments.within.widen(loaded.content.clone())?;
    let answer = progress::spinning("bounding the loss", || match arguments.period {
        Some(period) => judge(&model, period),
        None => choose(&model),
    });
    let robust = answer.map_err(|error| refusal(source, &error))?;
    robust.cautions.iter().for_each(|caution| front.warn(caution));
    loaded.notes.extend_from_slice(&robust.cautions);
    loaded.warnings.extend_from_slice(&robust.cautions);

    save(arguments, &robust, front)?;
    let bounded = Bounded { robust: loaded.with(robust), is_chosen: arguments.period.is_none() };
    front.answer(bounded, Form::beside(arguments.json, written.into_iter().flatten()))
}

fn save(arguments: &Arguments, robust: &Robust, front: &dyn Front) -> Result<()> {
    if let Some(path) = &arguments.certificate {
        files::save(path, robust.certificate().as_bytes(), front)?;
    }
    match (&arguments.output, &robust.fixed) {
        (Some(path), Some(fixed)) => {
            files::save(path, regret::worst_model(robust.period, fixed).as_bytes(), front)?;
        }
        (Some(path), None) => {
            front.note(&format!("{} was not written: no fixed model was solved", path.display()));
        }
        (None, _) => {}
    }
    Ok(())
}

impl Answer for Bounded {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.robust)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(&self.robust.content, self.is_chosen, out)
    }

    fn document(&self) -> Option<String> {
        Some(self.robust.content.certificate())
    }

    fn model(&self) -> Option<Held> {
        self.robust.content.fixed.as_ref().map(|fixed| Held::of(&fixed.model))
    }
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

fn refusal(source: &str, error: &RobustError) -> Refusal {
    let help = match error {
        RobustError::Period { .. } => "change --period, or the horizon",
        RobustError::MayNeverFail(_) => {
            "give a horizon with --horizon: the period by which it must be inspected"
        }
        _ => "give a horizon with --horizon, or a shorter one; or use longer periods",
    };
    let is_undecided = matches!(error, RobustError::Undecided(_));
    let status = if is_undecided { Status::Undecided } else { Status::BadInput };
    Refusal { status, message: format!("{source}: {error}\nhelp: {help}") }
}

fn period(text: &str) -> std::result::Result<Period, &'static str> {
    match text {
        "never" => Ok(Period::Never),
        _ => text.parse().map(Period::At).map_err(|_| "write a whole number, or `never`"),
    }
}
