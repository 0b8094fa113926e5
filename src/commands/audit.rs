//! `tstar audit`

use std::io::{self, Write};

use clap::Args;

use super::options::ModelInput;
use super::shared::{output, progress};
use super::{Answer, Command, Front, Result, Source, Status};
use crate::audit::{Audit, audit};
use crate::claim::Finding;
use crate::formats::Loaded;
use crate::report::wording;

/// Check the paper's statements, or a claim of your own, on a model
#[derive(Args)]
pub struct Request {
    /// Judge the claim in this file, instead of the paper's statements
    #[arg(long, value_name = "FILE")]
    pub claim: Option<Source>,
    #[command(flatten)]
    pub model: ModelInput,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let Some(source) = &self.claim else {
            let model = self.model.load(front)?;
            return front
                .answer(model.map(|model| progress::spinning("auditing", || audit(&model))));
        };
        let claim = source.read_claim()?;
        front.inform(&claim);
        let model = self.model.load(front)?;
        let finding = progress::spinning("auditing", || claim.content.audit(&model.content));
        front.answer(model.with(finding))
    }

    fn inputs(&self) -> Vec<&Source> {
        self.claim.iter().chain([&self.model.source]).collect()
    }
}

impl Answer for Loaded<Audit> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", wording::audit_summary(&self.content))?;
        for table in wording::audit_tables(&self.content) {
            writeln!(out)?;
            output::grid(out, &table)?;
        }
        let failures = wording::audit_failures(&self.content);
        failures.iter().try_for_each(|paragraph| writeln!(out, "\n{paragraph}"))
    }

    fn status(&self) -> Status {
        Status::of(self.content.is_refuted(), false)
    }
}

impl Answer for Loaded<Finding> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{}", self.content)
    }

    fn status(&self) -> Status {
        Status::of(self.content.is_refuted(), self.content.is_undecided())
    }
}
