//! `tstar search`

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use tstar::audit::{ERRATUM, Hypothesis, Statement};
use tstar::formats::to_toml;
use tstar::search::{Search, Searched, search};

use crate::threads::Threads;
use crate::{Result, Status, files, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// The statement to break, such as theorem-4 or lemma-2-corrected
    statement: Statement,
    /// Look among models where this hypothesis fails; repeatable
    #[arg(long, value_name = "HYPOTHESIS")]
    drop: Vec<Hypothesis>,
    /// How many models to test
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    cases: usize,
    /// How many states a model may have: a number, or a range
    #[arg(long, value_name = "N[-M]", default_value = "1-5", value_parser = range)]
    states: RangeInclusive<usize>,
    /// How many events
    #[arg(long, value_name = "N[-M]", default_value = "1-3", value_parser = range)]
    events: RangeInclusive<usize>,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Write a counterexample to this model file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    arguments.threads.apply()?;
    let mut request = Search::new(arguments.statement);
    request.dropped = arguments.drop.iter().copied().unique().collect();
    (request.cases, request.seed) = (arguments.cases, arguments.seed);
    (request.states, request.events) = (arguments.states.clone(), arguments.events.clone());
    let searched = progress::counting("cases", request.cases as u64, |done| {
        search(&request, |cases| done(cases as u64))
    })?;

    let out = &mut files::beside(arguments.output.as_deref(), out);
    if arguments.json {
        output::json(out, &searched)?;
    } else {
        explain(&request, &searched, out)?;
    }
    if let (Some(found), Some(path)) = (&searched.counterexample, &arguments.output) {
        let (subject, model) = (subject(&request), to_toml(&found.model));
        let text = format!("# A counterexample to {subject}:\n# {}.\n\n{model}", found.witness);
        out.flush()?;
        files::save(path, text.as_bytes())?;
    }
    Ok(if searched.is_refuted() { Status::Refuted } else { Status::Answered })
}

fn subject(request: &Search) -> String {
    match request.dropped.iter().join(" and ").as_str() {
        "" => request.statement.to_string(),
        dropped => format!("{} without {dropped}", request.statement),
    }
}

fn explain(request: &Search, searched: &Searched, out: &mut dyn Write) -> io::Result<()> {
    let (subject, Searched { cases, eligible, .. }) = (subject(request), searched);
    let Some(found) = &searched.counterexample else {
        let moral = match eligible {
            0 => "So nothing was tested: try other --states or --events.",
            _ => "That is evidence, not a proof.",
        };
        return writeln!(
            out,
            "No counterexample to {subject} in {cases} cases, \
             of which {eligible} met the hypotheses as asked and were not vacuous.\n{moral}"
        );
    };
    writeln!(out, "Found a counterexample to {subject}, in case {cases}:\n{}.\n", found.witness)?;
    writeln!(out, "{}\n{}", to_toml(&found.model), tstar::report::wording::PLAN_NOTATION)?;
    if request.statement.is_misprinted() {
        writeln!(out, "\n{ERRATUM}")?;
    }
    Ok(())
}

fn range(text: &str) -> std::result::Result<RangeInclusive<usize>, &'static str> {
    let (low, high) = text.split_once('-').unwrap_or((text, text));
    let number =
        |text: &str| text.parse().map_err(|_| "write a number such as 3, or a range such as 2-4");
    Ok(number(low)?..=number(high)?)
}
