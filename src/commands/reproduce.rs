//! `tstar reproduce`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;

use super::options::{Count, Threads};
use super::shared::{output, progress, saving};
use super::{Answer, Command, Error, Front, Result, Source};
use crate::paper::{Cell, Claim, Reproduction, Table, reproduce};
use crate::report::paper_figures;

const HEADER: [&str; 5] = ["setting", "quantity", "theirs", "ours", "agree"];

/// Recompute the paper's tables and figures
#[derive(Args)]
pub struct Request {
    /// Write the tables as CSV and the figures as SVG to this folder
    #[arg(short, long, value_name = "DIR")]
    pub output: Option<PathBuf>,
    /// Show every cell, and not only those that disagree
    #[arg(long)]
    pub all: bool,
    /// The same seed gives the same result
    #[arg(long, default_value_t)]
    pub seed: Count,
    #[command(flatten)]
    pub threads: Threads,
}

struct Reproduced {
    found: Reproduction,
    shows_all: bool,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let found = progress::spinning("recomputing the paper", || reproduce(self.seed.0 as u64))?;
        if let Some(folder) = &self.output {
            save(&found, folder, front)?;
        }
        front.answer(Reproduced { found, shows_all: self.all })
    }

    fn inputs(&self) -> Vec<&Source> {
        Vec::new()
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.threads)
    }
}

impl Answer for Reproduced {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.found)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(&self.found, self.shows_all, out)
    }
}

fn tables(found: &Reproduction) -> [(&str, &Table); 4] {
    [
        ("inspection periods", &found.periods),
        ("penalty ranges", &found.ranges),
        ("simulated cells", &found.values),
        ("end-time statistics", &found.end_times),
    ]
}

fn row(cell: &Cell) -> [String; 5] {
    let verdict = cell.agrees.map_or("not judged", |agrees| if agrees { "yes" } else { "no" });
    [&cell.setting, &cell.quantity, &cell.theirs, &cell.ours, verdict].map(str::to_owned)
}

fn explain(found: &Reproduction, all: bool, out: &mut dyn Write) -> io::Result<()> {
    let counts = tables(found)
        .map(|(name, table)| format!("{} of {} {name}", table.agreeing(), table.judged()));
    writeln!(out, "These agree with the paper: {}.", counts.join(", "))?;
    let cells = tables(found).into_iter().flat_map(|(_, table)| &table.cells);
    let shown = cells.filter(|cell| all || cell.agrees == Some(false)).map(row).collect_vec();
    if !shown.is_empty() {
        let title = if all { "Every cell:" } else { "These do not (--all shows every cell):" };
        writeln!(out, "\n{title}\n")?;
        output::table(out, "llrrl", &HEADER, &shown)?;
    }
    writeln!(out, "\nWhat the text says:\n")?;
    for Claim { claim, holds, finding, .. } in &found.claims {
        writeln!(out, "  {} {claim}\n    {finding}", if *holds { "True:" } else { "False:" })?;
    }
    Ok(())
}

fn save(found: &Reproduction, folder: &Path, front: &dyn Front) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| {
        let cause = format!("{}: cannot be made: {error}", folder.display());
        Error::bad_request(cause, "choose another folder")
    })?;
    let mut written = Vec::new();
    for (name, table) in tables(found) {
        written.push((name.replace(' ', "-") + ".csv", csv(HEADER, table.cells.iter().map(row))));
    }
    let claims = found.claims.iter().cloned();
    let claims = claims.map(|claim| [claim.claim, claim.holds.to_string(), claim.finding]);
    written.push(("claims.csv".to_owned(), csv(["claim", "holds", "finding"], claims)));
    written.extend(paper_figures(found));
    let written = written.into_iter().map(|(name, text)| (folder.join(name), text));
    saving::save_all(&written.collect_vec(), front)
}

fn csv<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let quoted = |cell: String| format!("\"{}\"", cell.replace('"', "\"\""));
    header.join(",") + "\n" + &rows.map(|row| row.map(quoted).join(",") + "\n").join("")
}
