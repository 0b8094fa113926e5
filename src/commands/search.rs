//! `tstar search`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;

use super::options::{Count, Number, Sizes, Steps, Threads};
use super::shared::{output, progress, saving};
use super::{
    Answer, Command, Contents, Error, Front, KeptModel, Output, Result, Source, Status, prove,
};
use crate::Model;
use crate::audit::{ERRATUM, Statement, UnknownName};
use crate::claim::{self, Grid, Method};
use crate::diagnostics::{say, setting, switch};
use crate::formats::to_toml;
use crate::prove::refutation;
use crate::search::{Search, Searched, search};

/// Look for a small model on which a statement or a claim fails
#[derive(Args)]
pub struct Request {
    /// The statement to break, such as theorem-4 or lemma-2-corrected; or a claim file
    #[arg(value_name = "STATEMENT|FILE")]
    pub subject: Source,
    /// Look among models where this hypothesis or assumption fails; repeatable
    #[arg(long, value_name = "HYPOTHESIS")]
    pub drop: Vec<String>,
    /// How many models to test [default: 10000]
    #[arg(long, value_name = "N")]
    pub cases: Option<Count>,
    /// How many states a model may have: a number, or a range [default: 1-5, or 1-2 on a grid]
    #[arg(long, value_name = "N[-M]")]
    pub states: Option<Sizes>,
    /// How many events [default: 1-3, or 1 on a grid]
    #[arg(long, value_name = "N[-M]")]
    pub events: Option<Sizes>,
    /// The same seed gives the same result
    #[arg(long, default_value_t)]
    pub seed: Count,
    #[command(flatten)]
    pub threads: Threads,
    /// Write a counterexample to this model file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write a counterexample to a built-in statement as a theorem, for Coq to check
    #[arg(long, value_name = "FILE")]
    pub coq: Option<PathBuf>,
    #[command(flatten)]
    pub for_claims: ClaimOptions,
}

#[derive(Args)]
#[command(next_help_heading = "For a claim file")]
pub struct ClaimOptions {
    /// The models' horizon: a number, or a range [default: mostly below 8, or 4 on a grid]
    #[arg(long, value_name = "N[-M]")]
    pub horizon: Option<Sizes>,
    /// Test models as they are drawn, without aiming them
    #[arg(long)]
    pub blind: bool,
    /// Test every model whose numbers lie on a grid
    #[arg(long)]
    pub exhaustive: bool,
    /// The grid's chances are the multiples of 1/N [default: 4]
    #[arg(long, value_name = "N")]
    pub grid: Option<Steps>,
    /// The grid's penalties [default: 0,1,2,4]
    #[arg(long, value_name = "X,Y,…", value_delimiter = ',')]
    pub penalties: Vec<Number>,
}

struct Tested(Search, Searched);

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        self.check_grid()?;
        match self.statement() {
            Ok(statement) => self.search_statement(statement, front),
            Err(_) if self.may_name_a_claim() => self.search_claim(front),
            Err(unknown) => {
                let cause = format!("{unknown}; and there is no claim file of that name");
                Err(Error::BadRequest(cause.into()))
            }
        }
    }

    fn inputs(&self) -> Vec<&Source> {
        if self.statement().is_ok() { Vec::new() } else { vec![&self.subject] }
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", self.output.as_ref()), ("coq", self.coq.as_ref())])
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.threads)
    }
}

impl Request {
    fn statement(&self) -> std::result::Result<Statement, UnknownName> {
        self.subject.to_string().parse()
    }

    /// Else it is more likely a statement's id, mistyped.
    fn may_name_a_claim(&self) -> bool {
        matches!(self.subject.contents(), Contents::Text(_))
            || self.subject.is_standard_input()
            || self.subject.to_string().contains(['.', '/'])
            || self.subject.path().exists()
    }

    fn check_grid(&self) -> Result<()> {
        let ClaimOptions { blind, exhaustive, grid, penalties, .. } = &self.for_claims;
        let needs_a_grid = |name| {
            let cause = say!(setting(name), " needs ", switch("exhaustive"));
            Err(Error::bad_request(cause, "give both, or neither"))
        };
        match exhaustive {
            true if self.cases.is_some() => {
                Err(Error::conflict(switch("exhaustive"), setting("cases")))
            }
            true if *blind => Err(Error::conflict(switch("exhaustive"), switch("blind"))),
            false if grid.is_some() => needs_a_grid("grid"),
            false if !penalties.is_empty() => needs_a_grid("penalties"),
            _ => Ok(()),
        }
    }

    fn search_statement(&self, statement: Statement, front: &dyn Front) -> Result {
        let request = self.for_statement(statement)?;
        let searched = progress::counting("cases", request.cases as u64, |done| {
            search(&request, |cases| done(cases as u64))
        })?;
        let found = searched.counterexample.clone();
        // It is shown first, so that it is not lost if a file cannot be written.
        let status = front.answer(Tested(request.clone(), searched))?;
        if let Some(found) = found {
            let witness = found.witness.to_string();
            let model = self.model_file(&request.to_string(), &witness, &found.model);
            let theorem = self.coq.iter().map(|path| (path, refutation(&request, &found)));
            saving::save_all(&theorem.chain(model).collect_vec(), front)?;
            self.coq.iter().for_each(|path| prove::warn_of_name(path, front));
        }
        Ok(status)
    }

    fn for_statement(&self, statement: Statement) -> Result<Search> {
        let ClaimOptions { horizon, blind, exhaustive, .. } = &self.for_claims;
        if horizon.is_some() || *blind || *exhaustive {
            let options =
                say!(setting("horizon"), ", ", switch("blind"), " and ", switch("exhaustive"));
            let remedy = "examples/claims has the paper's statements on plans as such files";
            return Err(Error::bad_request(say!(options, " need a claim file"), remedy));
        }
        let dropped = self.drop.iter().unique().map(|id| id.parse()).try_collect();
        let mut request = Search::new(statement);
        request.dropped = dropped
            .map_err(|unknown: UnknownName| Error::BadRequest(unknown.to_string().into()))?;
        request.cases = self.cases.map_or(request.cases, |Count(cases)| cases);
        request.seed = self.seed.0 as u64;
        request.states = self.states.clone().map_or(request.states, |Sizes(sizes)| sizes);
        request.events = self.events.clone().map_or(request.events, |Sizes(sizes)| sizes);
        Ok(request)
    }

    fn search_claim(&self, front: &dyn Front) -> Result {
        if self.coq.is_some() {
            let cause = say!(setting("coq"), " needs a built-in statement");
            let remedy = say!("write the counterexample as a model file, with ", setting("output"));
            return Err(Error::bad_request(cause, remedy));
        }
        let claim = self.subject.read_claim()?;
        front.inform(&claim);
        let request = self.for_claim();
        let searched =
            progress::counting("cases", claim.content.cases(&request)? as u64, |done| {
                claim.content.search(&request, |cases| done(cases as u64))
            })?;
        let found = searched.counterexample.clone();
        let status = front.answer(searched)?;
        if let Some(found) = found {
            let subject = without(&self.subject.to_string(), &request.dropped);
            let model = self.model_file(&subject, &found.witness.to_string(), &found.model);
            saving::save_all(model.as_slice(), front)?;
        }
        Ok(status)
    }

    fn for_claim(&self) -> claim::Search {
        let options = &self.for_claims;
        let mut request = claim::Search::default();
        if options.exhaustive {
            request.method = Method::Exhaustive(options.grid());
            // A larger grid would have too many models to test them all.
            request.states = 1..=2;
            request.events = 1..=1;
        } else if options.blind {
            request.method = Method::Blind;
        }
        request.dropped = self.drop.iter().unique().cloned().collect();
        request.cases = self.cases.map_or(request.cases, |Count(cases)| cases);
        request.seed = self.seed.0 as u64;
        request.states = self.states.clone().map_or(request.states, |Sizes(sizes)| sizes);
        request.events = self.events.clone().map_or(request.events, |Sizes(sizes)| sizes);
        request.horizons = options.horizon.clone().map(|Sizes(sizes)| sizes);
        request
    }

    /// The file that was asked for, if one was, and a counterexample as its text.
    fn model_file(
        &self,
        subject: &str,
        witness: &str,
        model: &Model,
    ) -> Option<(&PathBuf, String)> {
        // A line break in a file's name would end the comment.
        let subject = subject.replace(char::is_control, " ");
        let text = format!("# A counterexample to {subject}:\n# {witness}.\n\n{}", to_toml(model));
        Some((self.output.as_ref()?, text))
    }
}

impl ClaimOptions {
    fn grid(&self) -> Grid {
        let mut grid = Grid::default();
        grid.steps = self.grid.map_or(grid.steps, |Steps(steps)| steps);
        if !self.penalties.is_empty() {
            grid.penalties = self.penalties.iter().map(|Number(penalty)| penalty.clone()).collect();
        }
        grid
    }
}

fn without(subject: &str, dropped: &[String]) -> String {
    match dropped {
        [] => subject.to_owned(),
        dropped => format!("{subject} without {}", dropped.iter().format(" and ")),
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

    fn model(&self) -> Option<KeptModel> {
        self.1.counterexample.as_ref().map(|found| KeptModel::of(&found.model))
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

    fn model(&self) -> Option<KeptModel> {
        self.counterexample.as_ref().map(|found| KeptModel::of(&found.model))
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
