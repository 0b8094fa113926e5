//! `tstar check`

use std::io::{self, Write};

use clap::Args;

use super::options::{ModelChanges, Within};
use super::shared::{output, progress};
use super::{Answer, Command, Error, Front, KeptModel, Result, Source, Status};
use crate::Model;
use crate::check::{Accepted, CheckError, Fault, Judgement, judge};
use crate::diagnostics::{say, setting, shortlist};
use crate::formats::Loaded;
use crate::formats::to_toml;

/// Verify a certificate, without trusting the solver
#[derive(Args)]
pub struct Request {
    /// A certificate from `tstar solve`, `robust`, `policy` or `plan`
    pub file: Source,
    /// Accept it only if it is about this model
    #[arg(long)]
    pub model: Option<Source>,
    #[command(flatten)]
    pub within: Within,
    #[command(flatten)]
    pub changes: ModelChanges,
}

struct Checked {
    judgement: Judgement,
    /// The name of the model that it had to be about.
    expected: Option<String>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let expected = self.expected_model(front)?;
        let text = self.file.read_certificate()?;
        front.inform(&text);
        let judgement =
            progress::spinning("checking", || judge(&text.content, expected.content.as_ref()))
                .map_err(|error| unreadable(&self.file, &error))?;
        let name = self.model.as_ref().map(Source::to_string);
        front.answer(expected.with(Checked { judgement, expected: name }))
    }

    fn inputs(&self) -> Vec<&Source> {
        self.model.iter().chain([&self.file]).collect()
    }
}

impl Request {
    fn expected_model(&self, front: &dyn Front) -> Result<Loaded<Option<Model>>> {
        if let Some(source) = &self.model {
            let loaded = self.changes.load_whole(source, front)?;
            return Ok(loaded.with(Some(self.within.widen(loaded.content.clone())?)));
        }
        if self.changes != ModelChanges::default() || self.within.share.is_some() {
            let remedy = say!("add ", setting("model"), ", or leave the option out");
            return Err(Error::bad_request("a model option has no model to change", remedy));
        }
        Ok(Loaded::new(None, []))
    }
}

impl Answer for Loaded<Checked> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, &self.with(&self.content.judgement))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_summary(out)?;
        let Ok(proved) = &self.content.judgement.outcome else { return Ok(()) };
        let which = self.content.expected.as_ref().map(|source| format!(", which is {source}"));
        let which = which.unwrap_or_default();
        let model = to_toml(proved.model());
        let own = match proved {
            Accepted::Plan(plan) if !plan.own_numbers.is_empty() => {
                format!(
                    ", but for the facilities' own numbers in {}",
                    shortlist(plan.own_numbers.clone())
                )
            }
            _ => String::new(),
        };
        write!(out, "\nThat is proved of this model{which}{own}:\n\n{model}")
    }

    fn status(&self) -> Status {
        Status::of(self.content.judgement.is_refuted(), self.content.judgement.is_undecided())
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let verdict = match self.status() {
            Status::Answered => "Accepted",
            Status::Undecided => "Not checked",
            _ => "Rejected",
        };
        writeln!(out, "{verdict}: {}.", self.content.judgement.reason())
    }

    fn model(&self) -> Option<KeptModel> {
        self.content.judgement.outcome.as_ref().ok().map(|proved| KeptModel::of(proved.model()))
    }
}

fn unreadable(file: &Source, error: &CheckError) -> Error {
    match error.fault {
        Fault::UnknownVersion => {
            Error::bad_request(format!("{file}: {error}"), "use a later release of tstar")
        }
        _ => Error::bad_request(
            format!("{file}: is not a certificate: {error}"),
            say!("write one with ", setting("certificate").naming_a_file_for("solve")),
        ),
    }
}
