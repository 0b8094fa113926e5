//! `tstar report`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::options::{ModelInput, Within};
use super::shared::{files, output, progress};
use super::{Answer, Command, Front, Output, Result, Source};
use crate::report::{caveat, html};

/// Write one HTML page with the answer, its figures and the audit
#[derive(Args)]
pub struct Request {
    /// The HTML file to write
    #[arg(short, long, value_name = "FILE")]
    pub output: PathBuf,
    #[command(flatten)]
    pub within: Within,
    #[command(flatten)]
    pub model: ModelInput,
}

struct Written {
    file: String,
    page: String,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let model = self.within.widen(self.model.load(front)?.content)?;
        let name = files::without_folders(self.model.source.path());
        let page = progress::spinning("writing the report", || html(&model, &name, caveat(&model)));
        files::save(&self.output, page.as_bytes(), front)?;
        front.answer(Written { file: self.output.display().to_string(), page })
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", Some(&self.output))])
    }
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
