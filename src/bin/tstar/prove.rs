//! `tstar prove`

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;
use tstar::check::Fault;
use tstar::formats::{Loaded, ModelOrCertificate, read_model_or_certificate};
use tstar::prove::{self, ProveError};

use crate::model::Changes;
use crate::{Result, Status, files, output, progress};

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

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let (source, path) = (&arguments.model, &arguments.output);
    files::protect(path, source)?;
    let loaded = load(arguments)?;
    let theorem = progress::spinning("proving", || match &loaded.content {
        ModelOrCertificate::Model(model) => prove::optimum(model),
        ModelOrCertificate::Certificate(text) => prove::certified(text),
    });
    let theorem = match theorem {
        Ok(theorem) => theorem,
        Err(error) => return refuse(source, &error),
    };
    save(path, &theorem.text)?;
    theorem.warning.iter().for_each(output::warning);
    let out = &mut files::beside(Some(path), out);
    if arguments.json {
        output::json(out, &loaded.with(&theorem))?;
    } else {
        writeln!(out, "Wrote the theorem that {}.", theorem.proved.in_words())?;
        if !files::is_dash(path) {
            writeln!(out, "To have Coq check it, run: coqc {}", path.display())?;
        }
    }
    Ok(Status::Answered)
}

/// Writes a Coq file, with a warning if `coqc` will not open one of that name.
pub fn save(path: &Path, text: &str) -> Result<()> {
    files::save(path, text.as_bytes())?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_identifier = |stem: &str| {
        stem.starts_with(|first: char| first.is_alphabetic() || first == '_')
            && stem.chars().all(|letter| letter.is_alphabetic() || "0123456789_'".contains(letter))
    };
    if path.is_file() && !name.strip_suffix(".v").is_some_and(is_identifier) {
        output::warning(format!(
            "coqc will refuse the name {name}: rename it to begin with a letter, \
             have only letters, digits and _, and end in .v"
        ));
    }
    Ok(())
}

fn load(
    Arguments { model: source, changes, .. }: &Arguments,
) -> Result<Loaded<ModelOrCertificate>> {
    if source.starts_with("paper:") {
        let loaded = changes.load(source)?;
        return Ok(loaded.with(ModelOrCertificate::Model(Box::new(loaded.content.clone()))));
    }
    let loaded = read_model_or_certificate(Path::new(source), &changes.options())?;
    if matches!(loaded.content, ModelOrCertificate::Certificate(_))
        && *changes != Changes::default()
    {
        let help = "leave the option out, or give the model's own file";
        return Err(
            format!("{source}: a model option cannot change a certificate\nhelp: {help}").into()
        );
    }
    output::notes(&loaded);
    output::warnings(&loaded);
    Ok(loaded)
}

fn refuse(source: &str, error: &ProveError) -> Result {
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
    output::error(format!("{source}: {cause}: {error}\nhelp: {help}"));
    Ok(status)
}
