//! `tstar prove`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::options::ModelChanges;
use super::shared::error::with_help;
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Contents, Error, Front, Note, NoteKind, Output, Result, Source};
use crate::check::Fault;
use crate::diagnostics::{say, setting};
use crate::formats::{Loaded, ModelOrCertificate, read_model_or_certificate};
use crate::model::Asked;
use crate::prove::{self, ProveError, Theorem};

/// Write the answer as a theorem, in one file that Coq checks
#[derive(Args)]
pub struct Request {
    /// A model, as for `tstar solve`, or a certificate from it
    pub model: Source,
    /// The Coq file to write, such as site.v
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub changes: ModelChanges,
}

struct Written {
    theorem: Loaded<Theorem>,
    path: PathBuf,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let loaded = self.read()?;
        front.tell_all(&loaded);
        let theorem = progress::spinning("proving", || match &loaded.content {
            ModelOrCertificate::Model(model) => prove::optimum(model),
            ModelOrCertificate::Certificate(text) => prove::certified(text),
        });
        let theorem = theorem.map_err(|error| refusal(&self.model, &error))?;
        saving::save(&self.output, &theorem.text, front)?;
        warn_of_name(&self.output, front);
        if let Some(warning) = &theorem.warning {
            front.tell(&Note::warning(NoteKind::Output, warning));
        }
        front.answer(Written { theorem: loaded.with(theorem), path: self.output.clone() })
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model]
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", Some(&self.output))])
    }
}

impl Request {
    fn read(&self) -> Result<Loaded<ModelOrCertificate>> {
        let source = &self.model;
        let options = self.changes.options();
        let mut loaded = match (source.contents(), source.built_in()) {
            (Contents::Text(_), _) => {
                source.read_certificate()?.map(ModelOrCertificate::Certificate)
            }
            (Contents::AsNamed, None) => read_model_or_certificate(source.path(), &options)?,
            _ => source.read_model(&options)?.map(|model| ModelOrCertificate::Model(model.into())),
        };
        let is_certificate = matches!(loaded.content, ModelOrCertificate::Certificate(_));
        if is_certificate && self.changes != ModelChanges::default() {
            let cause = format!("{source}: a model option cannot change a certificate");
            let remedy = "leave the option out, or give the model's own file";
            return Err(Error::bad_request(cause, remedy));
        }
        if let ModelOrCertificate::Model(model) = &loaded.content {
            loaded.add_all(model.left_out(Asked::FromTheStart));
        }
        Ok(loaded)
    }
}

impl Answer for Written {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.theorem)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Wrote the theorem that {}.", self.theorem.content.proved.in_words())?;
        if !files::is_dash(&self.path) {
            let path = self.path.display();
            writeln!(out, "To have Coq check it, run: coqc {path} (or rocq compile {path})")?;
        }
        Ok(())
    }

    fn document(&self) -> Option<String> {
        Some(self.theorem.content.text.clone())
    }
}

/// Warns if `coqc` will not open a file of this name.
pub(super) fn warn_of_name(path: &Path, front: &dyn Front) {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    if path.is_file() && !name.strip_suffix(".v").is_some_and(is_coq_identifier) {
        let warning = format!(
            "coqc will refuse the name {name}: rename it to begin with a letter, \
             have only letters, digits and _, and end in .v"
        );
        front.tell(&Note::warning(NoteKind::Output, warning));
    }
}

fn is_coq_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(|letter| letter.is_alphabetic() || "0123456789_'".contains(letter))
}

fn refusal(source: &Source, error: &ProveError) -> Error {
    let solve = setting("certificate").naming_a_file_for("solve");
    let rewrite = say!("give the model itself, or what ", solve, " writes");
    let fault = match error {
        ProveError::NotAccepted(refusal) => Some(refusal.fault),
        _ => None,
    };
    match fault {
        None | Some(Fault::TooMuchWork) => Error::Undecided(with_help(
            format!("{source}: has no theorem: {error}"),
            "use a shorter horizon, or shorter decimals",
        )),
        Some(Fault::NotACertificate | Fault::UnknownVersion) => Error::bad_request(
            format!("{source}: is not the certificate of an optimum: {error}"),
            rewrite,
        ),
        Some(_) => Error::Rejected(with_help(format!("{source}: is rejected: {error}"), rewrite)),
    }
}
