//! `tstar check`

use std::io::{self, Write};
use std::path::PathBuf;

use crate::check::{CheckError, Fault, Judgement, judge};
use crate::formats::{certificate_from_bytes, read_certificate, to_toml};
use clap::Args;

use super::model::{Changes, Within};
use super::{Answer, Form, Front, Given, Held, Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A certificate from `tstar solve` or `tstar robust`
    file: PathBuf,
    /// Accept it only if it is about this model
    #[arg(long)]
    model: Option<String>,
    #[command(flatten)]
    within: Within,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    changes: Changes,
}

struct Checked {
    judgement: Judgement,
    /// The model that it had to be about.
    expected: Option<String>,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let has_options = arguments.changes != Changes::default() || arguments.within.share.is_some();
    if arguments.model.is_none() && has_options {
        return Err(
            "a model option has no model to change\nhelp: add --model, or leave the option out"
                .into(),
        );
    }
    files::require_one_input(&arguments.file, arguments.model.as_deref().unwrap_or_default())?;
    let expected =
        arguments.model.as_ref().map(|source| arguments.changes.load(source, front)).transpose()?;
    let expected = expected.map(|loaded| arguments.within.widen(loaded.content)).transpose()?;
    let name = arguments.file.display().to_string();
    let text = match front.given_input() {
        Some(Given::Text(text)) => certificate_from_bytes(&name, text.as_bytes()),
        _ => read_certificate(&arguments.file),
    }?;
    front.notes(&text);
    let judgement = progress::spinning("checking", || judge(&text.content, expected.as_ref()))
        .map_err(|error| format!("{name}: {}", with_help(&error)))?;
    let checked = Checked { judgement, expected: arguments.model.clone() };
    front.answer(checked, Form::new(arguments.json))
}

impl Answer for Checked {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.judgement)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        self.write_summary(out)?;
        let Ok(proved) = &self.judgement.outcome else { return Ok(()) };
        let which = self.expected.as_ref().map(|source| format!(", which is {source}"));
        let which = which.unwrap_or_default();
        let model = to_toml(proved.model());
        write!(out, "\nThat is proved of this model{which}:\n\n{model}")
    }

    fn status(&self) -> Status {
        Status::of(self.judgement.is_refuted(), self.judgement.is_undecided())
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let verdict = match self.status() {
            Status::Answered => "Accepted",
            Status::Undecided => "Not checked",
            _ => "Rejected",
        };
        writeln!(out, "{verdict}: {}.", self.judgement.reason())
    }

    fn model(&self) -> Option<Held> {
        self.judgement.outcome.as_ref().ok().map(|proved| Held::of(proved.model()))
    }
}

fn with_help(error: &CheckError) -> String {
    match error.fault {
        Fault::UnknownVersion => format!("{error}\nhelp: use a later release of tstar"),
        _ => format!(
            "is not a certificate: {error}\n\
             help: write one with `tstar solve MODEL --certificate FILE`"
        ),
    }
}
