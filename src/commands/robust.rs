//! `tstar robust`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::options::{ModelInput, PeriodOrNever, Within};
use super::shared::error::with_help;
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Error, Front, KeptModel, Note, NoteKind, Output, Result, Source};
use crate::diagnostics::{say, setting};
use crate::formats::Loaded;
use crate::report::regret;
use crate::robust::{Robust, RobustError, choose, judge};

/// Choose a period when the numbers are only known roughly, and bound its loss
#[derive(Args)]
pub struct Request {
    #[command(flatten)]
    pub within: Within,
    /// Judge this period, or `never`, instead of choosing one
    #[arg(long, value_name = "T")]
    pub period: Option<PeriodOrNever>,
    /// Write the intervals, the bound and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Write the worst fixed model found to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub model: ModelInput,
}

struct Bounded {
    robust: Loaded<Robust>,
    is_chosen: bool,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let mut loaded = self.model.load(front)?;
        let model = self.within.widen(loaded.content.clone())?;
        let robust = progress::spinning("bounding the loss", || match self.period {
            Some(PeriodOrNever(period)) => judge(&model, period),
            None => choose(&model),
        });
        let robust = robust.map_err(|error| refusal(&self.model.source, &error))?;
        for caution in &robust.cautions {
            let warning = Note::warning(NoteKind::Intervals, caution);
            front.tell(&warning);
            loaded.add(warning);
        }
        self.save(&robust, front)?;
        front.answer(Bounded { robust: loaded.with(robust), is_chosen: self.period.is_none() })
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([
            ("certificate", self.certificate.as_ref()),
            ("output", self.output.as_ref()),
        ])
    }
}

impl Request {
    fn save(&self, robust: &Robust, front: &dyn Front) -> Result<()> {
        let mut written = Vec::new();
        written.extend(self.certificate.iter().map(|path| (path, robust.certificate())));
        match (&self.output, &robust.fixed) {
            (Some(path), Some(fixed)) => {
                written.push((path, regret::worst_model(robust.period, fixed)))
            }
            (Some(path), None) => {
                front.tell(&files::not_written(path, "no fixed model was solved"))
            }
            (None, _) => {}
        }
        saving::save_all(&written, front)
    }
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

    fn model(&self) -> Option<KeptModel> {
        self.robust.content.fixed.as_ref().map(|fixed| KeptModel::of(&fixed.model))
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

fn refusal(source: &Source, error: &RobustError) -> Error {
    let give_a_horizon = say!("give a horizon with ", setting("horizon"));
    let remedy = match error {
        RobustError::Period { .. } => say!("change ", setting("period"), ", or the horizon"),
        RobustError::MayNeverFail(_) => {
            say!(give_a_horizon, ": the period by which it must be inspected")
        }
        _ => say!(give_a_horizon, ", or a shorter one; or use longer periods"),
    };
    let message = with_help(format!("{source}: {error}"), remedy);
    match error {
        RobustError::Undecided(_) => Error::Undecided(message),
        _ => Error::BadRequest(message),
    }
}
