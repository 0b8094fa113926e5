//! `tstar prove`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::check::Fault;
use crate::formats::{
    Loaded, ModelOrCertificate, certificate_from_bytes, read_model_or_certificate,
};
use crate::prove::{self, ProveError, Theorem};
use clap::Args;

use super::model::{self, Changes};
use super::{Answer, Form, Front, Given, Refusal, Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A model, as for `tstar solve`, or a certificate from it
    model: String,
    /// The Coq file to write, such as site.v
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    changes: Changes,
}

struct Written {
    theorem: Loaded<Theorem>,
    path: PathBuf,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let source = &arguments.model;
    let path = &arguments.output;
    files::protect(path, source)?;
    let loaded = load(arguments, front)?;
    let theorem = progress::spinning("proving", || match &loaded.content {
        ModelOrCertificate::Model(model) => prove::optimum(model),
        ModelOrCertificate::Certificate(text) => prove::certified(text),
    });
    let theorem = theorem.map_err(|error| refusal(source, &error))?;
    save(path, &theorem.text, front)?;
    theorem.warning.iter().for_each(|warning| front.warn(warning));
    let written = Written { theorem: loaded.with(theorem), path: path.clone() };
    front.answer(written, Form::beside(arguments.json, [path]))
}

impl Answer for Written {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.theorem)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Wrote the theorem that {}.", self.theorem.content.proved.in_words())?;
        if !files::is_dash(&self.path) {
            writeln!(out, "To have Coq check it, run: coqc {}", self.path.display())?;
        }
        Ok(())
    }

    fn document(&self) -> Option<String> {
        Some(self.theorem.content.text.clone())
    }
}

/// Writes a Coq file, with a warning if `coqc` will not open one of that name.
pub fn save(path: &Path, text: &str, front: &dyn Front) -> Result<()> {
    files::save(path, text.as_bytes(), front)?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_identifier = |stem: &str| {
        stem.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && stem.chars().all(|letter| letter.is_alphabetic() || "0123456789_'".contains(letter))
    };
    if path.is_file() && !name.strip_suffix(".v").is_some_and(is_identifier) {
        front.warn(&format!(
            "coqc will refuse the name {name}: rename it to begin with a letter, \
             have only letters, digits and _, and end in .v"
        ));
    }
    Ok(())
}

fn load(
    Arguments { model: source, changes, .. }: &Arguments,
    front: &dyn Front,
) -> Result<Loaded<ModelOrCertificate>> {
    let loaded = if let Some(Given::Text(text)) = front.given_input() {
        certificate_from_bytes(source, text.as_bytes())?.map(ModelOrCertificate::Certificate)
    } else if front.given_model().is_some() || source.starts_with("paper:") {
        let model = model::read(source, changes.options(), |_| None, front)?;
        model.map(|model| ModelOrCertificate::Model(Box::new(model)))
    } else {
        read_model_or_certificate(Path::new(source), &changes.options())?
    };
    if matches!(loaded.content, ModelOrCertificate::Certificate(_))
        && *changes != Changes::default()
    {
        let help = "leave the option out, or give the model's own file";
        return Err(
            format!("{source}: a model option cannot change a certificate\nhelp: {help}").into()
        );
    }
    front.notes(&loaded);
    front.warnings(&loaded);
    Ok(loaded)
}

fn refusal(source: &str, error: &ProveError) -> Refusal {
    let rewrite = "give the model itself, or what `tstar solve MODEL --certificate FILE` writes";
    let fault =
        if let ProveError::NotAccepted(refusal) = error { Some(refusal.fault) } else { None };
    let (status, cause, help) = match fault {
        None | Some(Fault::TooMuchWork) => {
            (Status::Undecided, "has no theorem", "use a shorter horizon, or shorter decimals")
        }
        Some(Fault::NotACertificate | Fault::UnknownVersion) => {
            (Status::BadInput, "is not the certificate of an optimum", rewrite)
        }
        Some(_) => (Status::Refuted, "is rejected", rewrite),
    };
    Refusal { status, message: format!("{source}: {cause}: {error}\nhelp: {help}") }
}
