//! `tstar plan`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::options::{
    AsOf, Count, InspectionsInput, ModelChanges, NamedPeriod, Number, RegisterInput, TableReading,
    Threads,
};
use super::shared::error::with_help;
use super::shared::list_format::ListFormat;
use super::shared::workbook::Sheets;
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Error, Front, Note, NoteKind, Output, Result, Source};
use crate::check::format::MAX_BYTES;
use crate::diagnostics::{Progress, say, setting};
use crate::formats::{Loaded, to_toml};
use crate::plan::{MAX_PERIODS, MAX_RUNS, Plan, PlanError, PlanOptions, Roster};
use crate::policy::PolicyError;
use crate::portfolio::read::Task;
use crate::report::{notebook, plan_page, planned};

/// Plan the coming visits within a capacity, and prove how little any plan could gain
#[derive(Args)]
pub struct Request {
    /// A table of inspections or facilities, as for `tstar rank`; `-` for standard input
    pub file: Source,
    /// The model that every facility follows. It needs `after`: what a visit changes
    #[arg(long)]
    pub model: Source,
    /// The effort that one period has. A visit takes 1, unless a column `effort` says otherwise
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    pub capacity: Number,
    /// How many periods to lay out [default: a year's worth]
    #[arg(long, value_name = "N")]
    pub periods: Option<Count<1, MAX_PERIODS>>,
    /// Plan from this day, written as 2026-03-19, or from this period; today by default
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    pub as_of: Option<AsOf>,
    /// How long one period is [default: the model's own, or else a month]
    #[arg(long, value_enum)]
    pub period: Option<NamedPeriod>,
    /// Simulate each rule for this many periods; 0 for none [default: twenty usual gaps, and at least 500]
    #[arg(long, value_name = "N")]
    pub runs: Option<Count<0, MAX_RUNS>>,
    /// The same seed gives the same figures, on any number of threads
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[command(flatten)]
    pub register: RegisterInput,
    #[command(flatten)]
    pub threads: Threads,
    /// Write the plan to this file: CSV, a workbook or a page, as it ends in .csv, .xlsx or .html
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Write the bound and its proof to this file, for `tstar check`
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    #[command(flatten)]
    pub reading: TableReading,
    #[command(flatten)]
    pub changes: ModelChanges,
}

/// How many facilities a summary lists.
const FEW: usize = 10;

struct Planned {
    plan: Loaded<Plan>,
    as_csv: bool,
    /// The file that has the list, which is then not printed.
    file: Option<PathBuf>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        // A wrong ending is refused before any work is done.
        let format =
            self.output.as_deref().map(|path| ListFormat::of(path, "a plan")).transpose()?;
        let plan = self.plan(self.read(front)?)?;
        let mut written = Vec::new();
        if let Some((path, format)) = self.output.as_ref().zip(format) {
            written
                .push((path, progress::spinning("writing", || self.render(&plan, format, path))?));
        }
        if let Some(path) = &self.certificate {
            written.push((path, certificate(&plan.content, path)?));
        }
        saving::save_all(&written, front)?;
        let notes = plan.with(());
        // Warnings come last, so that a long list does not push them off the screen.
        let planned = Planned { plan, as_csv: self.csv, file: self.output.clone() };
        front.answer(planned).inspect(|_| front.warn(&notes))
    }

    fn inputs(&self) -> Vec<&Source> {
        [&self.file, &self.model].into_iter().chain(&self.register.sites).collect()
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([
            ("output", self.output.as_ref()),
            ("certificate", self.certificate.as_ref()),
        ])
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.threads)
    }
}

impl Request {
    /// The facilities, with the notes on their table and on their model.
    fn read(&self, front: &dyn Front) -> Result<Loaded<Roster>> {
        let model = self.reading.read_model(&self.model, self.changes.options())?;
        let input = InspectionsInput {
            task: Task::Plan,
            file: &self.file,
            register: &self.register,
            as_of: self.as_of,
            period: self.period,
            reading: &self.reading,
            changes: &self.changes,
        };
        Ok(input.read(&model, front)?.map(|table| table.portfolio.to_roster(model.content)))
    }

    fn plan(&self, roster: Loaded<Roster>) -> Result<Loaded<Plan>> {
        let options = PlanOptions {
            capacity: self.capacity.0.clone(),
            periods: self.periods.map(|Count(periods)| periods),
            runs: self.runs.map(|Count(runs)| runs),
            seed: self.seed,
            progress: Progress::default(),
        };
        let notes = roster.with(());
        let plan = progress::showing("planning", &options.progress, || {
            Plan::new(roster.content, &options)
        });
        let mut plan = notes.with(plan.map_err(|error| self.refusal(&error))?);
        for doubt in planned::doubts(&plan.content) {
            plan.add(Note::warning(NoteKind::Rows, doubt));
        }
        if self.seed != 0 && plan.content.rules.is_empty() {
            let unused = say!(setting("seed"), " was not used, since nothing was simulated");
            plan.add(Note::warning(NoteKind::Unused, unused));
        }
        Ok(plan)
    }

    fn refusal(&self, error: &PlanError) -> Error {
        let place = match error {
            PlanError::Policy { .. } => say!(&self.model.to_string()),
            PlanError::NoCapacity(_) => say!(setting("capacity")),
            _ => say!(&self.file.to_string()),
        };
        let message = with_help(say!(place, format!(": {error}")), error.remedy());
        match error {
            PlanError::Policy { error: PolicyError::Undecided, .. } => Error::Undecided(message),
            _ => Error::BadRequest(message),
        }
    }

    fn render(&self, planned: &Loaded<Plan>, format: ListFormat, path: &Path) -> Result<Vec<u8>> {
        let table = files::without_folders(self.file.path());
        let plan = &planned.content;
        match format {
            ListFormat::Csv => {
                let mut text = Vec::new();
                plan.write_csv(&mut text)?;
                Ok(text)
            }
            ListFormat::Workbook => {
                let sheets = Sheets {
                    name: "Plan",
                    headings: plan.headings().collect(),
                    count: plan.facilities().len(),
                    rows: plan.rows(),
                    about: about(planned, &table),
                };
                sheets.into_bytes(path, "write a .csv".into())
            }
            ListFormat::Page => Ok(plan_page::plan_html(planned, &table).into_bytes()),
        }
    }
}

fn certificate(plan: &Plan, path: &Path) -> Result<Vec<u8>> {
    let text = progress::spinning("writing the certificate", || plan.certificate());
    if text.len() > MAX_BYTES {
        let cause = format!(
            "{}: the certificate would be over 64 MB, which no checker reads",
            path.display()
        );
        let remedy = "round the facilities' own numbers, so that more of them are alike";
        return Err(Error::bad_request(cause, remedy));
    }
    Ok(text.into_bytes())
}

/// The lines of the sheet that explains a plan.
fn about(planned: &Loaded<Plan>, table: &str) -> Vec<String> {
    let plan = &planned.content;
    let mut lines = vec![planned::headline(plan), planned::outlook(plan)];
    lines.extend(plan_page::caveats(planned));
    lines.push("\nThe case for it:".to_owned());
    lines.extend(planned::case(plan));
    lines.push(format!("\nThe columns:\n{}", planned::COLUMNS));
    lines.extend(
        planned::REASONS.map(|(reason, meaning)| format!("Reason {}: {meaning}.", reason.word())),
    );
    lines.push("\nThe periods:".to_owned());
    lines.extend(planned::periods_in_words(plan));
    lines.push(format!("\nFrom {table}, by tstar {}. The model:", env!("CARGO_PKG_VERSION")));
    lines.push(to_toml(&plan.roster.model));
    lines
}

impl Answer for Planned {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.plan)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let plan = &self.plan.content;
        if self.as_csv {
            return plan.write_csv(out);
        }
        self.write_sentences(out)?;
        if let Some(path) = &self.file {
            return files::wrote([path]).iter().try_for_each(|line| writeln!(out, "{line}"));
        }
        writeln!(out)?;
        output::grid(out, &planned::periods(plan))?;
        writeln!(out)?;
        let named = plan.facilities().filter(|site| site.period.is_some() || site.is_late);
        output::grid(out, &planned::list(plan, named))
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        let plan = &self.plan.content;
        self.write_sentences(out)?;
        writeln!(out)?;
        output::grid(out, &planned::list(plan, plan.facilities().take(FEW)))
    }

    fn figure(&self) -> Option<String> {
        Some(notebook::plan(&self.plan, FEW))
    }

    fn document(&self) -> Option<String> {
        Some(self.plan.content.certificate())
    }
}

impl Planned {
    fn write_sentences(&self, out: &mut dyn Write) -> io::Result<()> {
        let plan = &self.plan.content;
        writeln!(out, "{}\n{}\n", planned::headline(plan), planned::outlook(plan))?;
        writeln!(out, "{}", planned::case(plan).join("\n"))
    }
}
