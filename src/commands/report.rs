//! `tstar report`

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;

use super::options::{ModelInput, Within};
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Front, Output, Result, Source};
use crate::formats::Loaded;
use crate::report::{caveats, page};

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
        let loaded = self.model.load_whole(front)?;
        let model = self.within.widen(loaded.content.clone())?;
        let name = files::without_folders(self.model.source.path());
        let caveats = caveats(&model, &loaded.warnings);
        let page = progress::spinning("writing the report", || page(&model, &name, caveats));
        saving::save(&self.output, &page, front)?;
        front.answer(loaded.with(Written { file: self.output.display().to_string(), page }))
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", Some(&self.output))])
    }
}

impl Answer for Loaded<Written> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, &self.with(&BTreeMap::from([("file", &self.content.file)])))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "Wrote {}.", self.content.file)
    }

    fn document(&self) -> Option<String> {
        Some(self.content.page.clone())
    }
}
