//! `tstar audit`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::audit::{Audit, audit};
use crate::claim::{Claim, Finding};
use crate::report::wording;
use clap::Args;

use super::model::ModelArguments;
use super::{Answer, Form, Front, Given, Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// Judge the claim in this file, instead of the paper's statements
    #[arg(long, value_name = "FILE")]
    claim: Option<PathBuf>,
    /// Print one JSON document, with exact numbers
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let form = Form::new(arguments.json);
    let Some(path) = &arguments.claim else {
        let model = arguments.model.load(front)?.content;
        return front.answer(progress::spinning("auditing", || audit(&model)), form);
    };
    files::require_one_input(path, &arguments.model.model)?;
    let claim = read_claim(path, front)?;
    let model = arguments.model.load(front)?.content;
    front.answer(progress::spinning("auditing", || claim.audit(&model)), form)
}

pub fn read_claim(path: &Path, front: &dyn Front) -> Result<Claim> {
    let claim = match front.given_input() {
        Some(Given::Text(text)) => Claim::from_bytes(&path.to_string_lossy(), text.as_bytes()),
        _ => Claim::read(path),
    }?;
    front.notes(&claim);
    Ok(claim.content)
}

impl Answer for Audit {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", wording::audit_summary(self))?;
        for table in wording::audit_tables(self) {
            writeln!(out)?;
            output::grid(out, &table)?;
        }
        let failures = wording::audit_failures(self);
        failures.iter().try_for_each(|paragraph| writeln!(out, "\n{paragraph}"))
    }

    fn status(&self) -> Status {
        Status::of(self.is_refuted(), false)
    }
}

impl Answer for Finding {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{self}")
    }

    fn status(&self) -> Status {
        Status::of(self.is_refuted(), self.is_undecided())
    }
}
