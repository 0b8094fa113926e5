//! `tstar reproduce`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;
use itertools::Itertools;
use serde_json::json;
use tstar::paper::{Cell, Reproduction, Table, reproduce};
use tstar::report::paper_figures;

use crate::threads::Threads;
use crate::{Result, Status, output, progress};

const HEADER: [&str; 5] = ["setting", "quantity", "theirs", "ours", "agree"];

#[derive(Args)]
pub struct Arguments {
    /// Write the tables as CSV and the figures as SVG to this folder
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Show every cell, and not only those that disagree
    #[arg(long)]
    all: bool,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    arguments.threads.apply()?;
    let found = progress::spinning("recomputing the paper", || reproduce(arguments.seed))?;
    if let Some(folder) = &arguments.output {
        save(&found, folder)?;
    }
    if arguments.json {
        let table = |table: &Table| json!({ "total": table.judged(), "agree": table.agreeing(), "list": table.cells });
        let Reproduction { periods, values, end_times, ranges, claims, .. } = &found;
        output::json(
            out,
            &json!({ "cells": table(values), "periods": table(periods), "ranges": table(ranges), "end_times": table(end_times), "claims": claims }),
        )?;
    } else {
        explain(&found, arguments.all, out)?;
    }
    Ok(Status::Answered)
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
        writeln!(
            out,
            "\n{}\n",
            if all { "Every cell:" } else { "These do not (--all shows every cell):" }
        )?;
        output::table(out, "llrrl", &HEADER, &shown)?;
    }
    writeln!(out, "\nWhat the text says:\n")?;
    found.claims.iter().try_for_each(|claim| {
        writeln!(
            out,
            "  {} {}\n    {}",
            if claim.holds { "True:" } else { "False:" },
            claim.claim,
            claim.finding
        )
    })
}

fn save(found: &Reproduction, folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).map_err(|error| {
        format!("{}: cannot be made: {error}\nhelp: choose another folder", folder.display())
    })?;
    let line = |cells: &[String]| {
        cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\""))).join(",") + "\n"
    };
    let csv = |(name, table): (&str, &Table)| {
        (
            name.replace(' ', "-") + ".csv",
            HEADER.join(",") + "\n" + &table.cells.iter().map(|cell| line(&row(cell))).join(""),
        )
    };
    let claims = found
        .claims
        .iter()
        .map(|claim| line(&[claim.claim.clone(), claim.holds.to_string(), claim.finding.clone()]))
        .join("");
    let mut files = tables(found)
        .map(csv)
        .into_iter()
        .chain([("claims.csv".to_owned(), format!("claim,holds,finding\n{claims}"))])
        .chain(paper_figures(found));
    files.try_for_each(|(name, contents)| output::save(&folder.join(name), contents.as_bytes()))
}
