//! `tstar search`

use std::io::{self, Write};
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};

use crate::audit::{ERRATUM, Statement};
use crate::claim::{self, Grid, Method};
use crate::formats::to_toml;
use crate::scalar::parse_number;
use crate::search::{Search, Searched, search};
use crate::{BigRational, Model};
use clap::Args;
use itertools::Itertools;

use super::audit::read_claim;
use super::threads::Threads;
use super::{Answer, Form, Front, Held, Result, Status, files, output, progress, prove};

#[derive(Args)]
pub struct Arguments {
    /// The statement to break, such as theorem-4 or lemma-2-corrected; or a claim file
    #[arg(value_name = "STATEMENT|FILE")]
    subject: PathBuf,
    /// Look among models where this hypothesis or assumption fails; repeatable
    #[arg(long, value_name = "HYPOTHESIS")]
    drop: Vec<String>,
    /// How many models to test
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    cases: usize,
    /// How many states a model may have: a number, or a range [default: 1-5, or 1-2 on a grid]
    #[arg(long, value_name = "N[-M]", value_parser = range)]
    states: Option<RangeInclusive<usize>>,
    /// How many events [default: 1-3, or 1 on a grid]
    #[arg(long, value_name = "N[-M]", value_parser = range)]
    events: Option<RangeInclusive<usize>>,
    /// The same seed gives the same result
    #[arg(long, default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    threads: Threads,
    /// Write a counterexample to this model file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Write a counterexample to a built-in statement as a theorem, for Coq to check
    #[arg(long, value_name = "FILE")]
    coq: Option<PathBuf>,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    for_claims: ClaimOptions,
}

#[derive(Args)]
#[command(next_help_heading = "For a claim file")]
struct ClaimOptions {
    /// The models' horizon: a number, or a range [default: mostly below 8, or 4 on a grid]
    #[arg(long, value_name = "N[-M]", value_parser = range)]
    horizon: Option<RangeInclusive<usize>>,
    /// Test models as they are drawn, without aiming them
    #[arg(long)]
    blind: bool,
    /// Test every model whose numbers lie on a grid
    #[arg(long, conflicts_with_all = ["cases", "blind"])]
    exhaustive: bool,
    /// The grid's chances are the multiples of 1/N [default: 4]
    #[arg(long, value_name = "N", requires = "exhaustive", value_parser = steps)]
    grid: Option<u32>,
    /// The grid's penalties [default: 0,1,2,4]
    #[arg(long, value_name = "X,Y,…", requires = "exhaustive", value_delimiter = ',', value_parser = parse_number)]
    penalties: Vec<BigRational>,
}

struct Tested(Search, Searched);

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    arguments.threads.apply(front)?;
    files::require_apart(arguments.outputs(), "--output and --coq")?;
    let name = arguments.subject.to_string_lossy();
    let is_claim = || front.given_input().is_some() || name == "-" || name.contains(['.', '/']);
    match name.parse() {
        Ok(statement) => search_statement(statement, arguments, front),
        Err(_) if is_claim() || arguments.subject.exists() => {
            search_claim(&arguments.subject, arguments, front)
        }
        Err(unknown) => Err(format!("{unknown}; and there is no claim file of that name").into()),
    }
}

fn search_statement(statement: Statement, arguments: &Arguments, front: &dyn Front) -> Result {
    let ClaimOptions { horizon, blind, exhaustive, .. } = &arguments.for_claims;
    if horizon.is_some() || *blind || *exhaustive {
        let remedy = "examples/claims has the paper's statements on plans as such files";
        return Err(format!(
            "--horizon, --blind and --exhaustive need a claim file\nhelp: {remedy}"
        )
        .into());
    }
    let mut request = Search::new(statement);
    request.dropped = arguments.drop.iter().unique().map(|id| id.parse()).try_collect()?;
    (request.cases, request.seed) = (arguments.cases, arguments.seed);
    request.states = arguments.states.clone().unwrap_or(request.states);
    request.events = arguments.events.clone().unwrap_or(request.events);
    let searched = progress::counting("cases", request.cases as u64, |done| {
        search(&request, |cases| done(cases as u64))
    })?;
    let found = searched.counterexample.clone();
    let status = front.answer(Tested(request.clone(), searched), arguments.form())?;
    let Some(found) = found else { return Ok(status) };
    if let Some(path) = &arguments.coq {
        prove::save(path, &crate::prove::refutation(&request, &found), front)?;
    }
    save(arguments, &request.to_string(), &found.witness.to_string(), &found.model, front)
}

fn search_claim(path: &Path, arguments: &Arguments, front: &dyn Front) -> Result {
    if arguments.coq.is_some() {
        let remedy = "write the counterexample as a model file, with --output";
        return Err(format!("--coq needs a built-in statement\nhelp: {remedy}").into());
    }
    if let Some(output) = &arguments.output {
        files::protect(output, &path.to_string_lossy())?;
    }
    let claim = read_claim(path, front)?;
    let request = claim_request(arguments);
    let searched = progress::counting("cases", claim.cases(&request)? as u64, |done| {
        claim.search(&request, |cases| done(cases as u64))
    })?;
    let found = searched.counterexample.clone();
    let status = front.answer(searched, arguments.form())?;
    let Some(found) = found else { return Ok(status) };
    let subject = without(&path.display().to_string(), &request.dropped);
    save(arguments, &subject, &found.witness.to_string(), &found.model, front)
}

fn claim_request(arguments: &Arguments) -> claim::Search {
    let options = &arguments.for_claims;
    let mut request = claim::Search::default();
    if options.exhaustive {
        let mut grid = Grid::default();
        grid.steps = options.grid.unwrap_or(grid.steps);
        if !options.penalties.is_empty() {
            grid.penalties.clone_from(&options.penalties);
        }
        (request.method, request.states, request.events) = (Method::Exhaustive(grid), 1..=2, 1..=1);
    } else if options.blind {
        request.method = Method::Blind;
    }
    request.dropped = arguments.drop.iter().unique().cloned().collect();
    (request.cases, request.seed) = (arguments.cases, arguments.seed);
    request.states = arguments.states.clone().unwrap_or(request.states);
    request.events = arguments.events.clone().unwrap_or(request.events);
    request.horizons.clone_from(&options.horizon);
    request
}

/// Writes a counterexample to the file that was asked for, if one was.
fn save(
    arguments: &Arguments,
    subject: &str,
    witness: &str,
    model: &Model,
    front: &dyn Front,
) -> Result {
    if let Some(path) = &arguments.output {
        // A line break in a file's name would end the comment.
        let subject = subject.replace(char::is_control, " ");
        let text = format!("# A counterexample to {subject}:\n# {witness}.\n\n{}", to_toml(model));
        files::save(path, text.as_bytes(), front)?;
    }
    Ok(Status::Refuted)
}

fn without(subject: &str, dropped: &[String]) -> String {
    match dropped {
        [] => subject.to_owned(),
        dropped => format!("{subject} without {}", dropped.iter().format(" and ")),
    }
}

impl Arguments {
    fn outputs(&self) -> [Option<&Path>; 2] {
        [self.output.as_deref(), self.coq.as_deref()]
    }

    fn form(&self) -> Form {
        Form::beside(self.json, self.outputs().into_iter().flatten())
    }
}

impl Answer for Tested {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.1)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(&self.0, &self.1, out)
    }

    fn status(&self) -> Status {
        Status::of(self.1.counterexample.is_some(), false)
    }

    fn model(&self) -> Option<Held> {
        self.1.counterexample.as_ref().map(|found| Held::of(&found.model))
    }
}

impl Answer for claim::Searched {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, self)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, "{self}")
    }

    fn status(&self) -> Status {
        Status::of(self.is_refuted(), false)
    }

    fn model(&self) -> Option<Held> {
        self.counterexample.as_ref().map(|found| Held::of(&found.model))
    }
}

fn explain(request: &Search, searched: &Searched, out: &mut dyn Write) -> io::Result<()> {
    let Searched { cases, eligible, .. } = searched;
    let Some(found) = &searched.counterexample else {
        let moral = match eligible {
            0 => "So nothing was tested: try other --states or --events.",
            _ => "That is evidence, not a proof.",
        };
        return writeln!(
            out,
            "No counterexample to {request} in {cases} cases, \
             of which {eligible} met the hypotheses as asked and were not vacuous.\n{moral}"
        );
    };
    writeln!(out, "Found a counterexample to {request}, in case {cases}:\n{}.\n", found.witness)?;
    writeln!(out, "{}\n{}", to_toml(&found.model), crate::report::wording::PLAN_NOTATION)?;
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

/// `4`, or the step itself, `1/4`.
fn steps(text: &str) -> std::result::Result<u32, &'static str> {
    let steps = text.strip_prefix("1/").unwrap_or(text);
    steps.parse().map_err(|_| "write how many steps make 1, such as 4 for quarters")
}
