//! `tstar report`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use crate::report::{caveat, html};
use clap::Args;

use super::model::{ModelArguments, Within};
use super::{Answer, Form, Front, Result, files, output, progress};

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

struct Written {
    file: String,
    page: String,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let source = &arguments.model.model;
    let path = &arguments.output;
    let model = arguments.within.widen(arguments.model.load(front)?.content)?;
    files::protect(path, source)?;
    let write = || html(&model, &files::without_folders(source), caveat(&model));
    let page = progress::spinning("writing the report", write);
    files::save(path, page.as_bytes(), front)?;
    let written = Written { file: path.display().to_string(), page };
    front.answer(written, Form::beside(arguments.json, [path]))
}

impl Answer for Written {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &BTreeMap::from([("file", &self.file)]))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Wrote {}.", self.file)
    }

    fn document(&self) -> Option<String> {
        Some(self.page.clone())
    }
}
