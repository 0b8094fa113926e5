//! `tstar report`

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::model::{ModelArguments, Within};
use crate::{Result, Status, files, output, progress};

const CAVEAT: &str = "This model is an illustration from the paper. \
                      It is not an estimate, and says nothing about any real site.";

#[derive(Args)]
pub struct Arguments {
    /// The HTML file to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    #[command(flatten)]
    within: Within,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let (model, source) =
        (arguments.within.widen(arguments.model.load()?)?, &arguments.model.model);
    files::protect(&arguments.output, source)?;
    // The page may be forwarded, so it does not say where the file was kept.
    let name =
        Path::new(source).file_name().map_or_else(|| source.into(), |name| name.to_string_lossy());
    let caveat = tstar::paper::is_illustration(&model).then_some(CAVEAT);
    let page =
        progress::spinning("writing the report", || tstar::report::html(&model, &name, caveat));
    files::save(&arguments.output, page.as_bytes())?;
    let out = &mut files::beside(Some(&arguments.output), out);
    let file = arguments.output.display().to_string();
    if arguments.json {
        output::json(out, &BTreeMap::from([("file", file)]))?
    } else {
        writeln!(out, "Wrote {file}.")?
    }
    Ok(Status::Answered)
}
