//! `tstar rank`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::options::{
    AsOf, Count, InspectionsInput, ModelChanges, NamedPeriod, RegisterInput, TableReading, Threads,
};
use super::shared::list_format::ListFormat;
use super::shared::workbook::Sheets;
use super::shared::{files, output, progress, saving};
use super::{Answer, Command, Error, Front, Note, NoteKind, Output, Result, Source, Status};
use crate::Model;
use crate::diagnostics::{listed, say, setting};
use crate::formats::{Inspections, Loaded, ModelOptions, to_toml};
use crate::model::Asked;
use crate::portfolio::read::Task;
use crate::portfolio::{Method, Schedule};
use crate::report::schedule_page::{caveats, schedule_html};
use crate::report::{notebook, scheduled};

/// Rank many facilities by urgency, and say when each falls due
#[derive(Args)]
pub struct Request {
    /// A table of inspections or facilities, such as the FDA's export; `-` for standard input
    pub file: Source,
    /// The model that every facility follows: a TOML file, a matrix, or a built-in such as paper:p1
    #[arg(long)]
    pub model: Source,
    /// Count periods up to this day, written as 2026-03-19, or up to this period; today by default
    #[arg(long, value_name = "WHEN", allow_negative_numbers = true)]
    pub as_of: Option<AsOf>,
    /// Keep only the K most urgent facilities
    #[arg(long, value_name = "K")]
    pub budget: Option<Count<1>>,
    /// How long one period is [default: the model's own, or else a month]
    #[arg(long, value_enum)]
    pub period: Option<NamedPeriod>,
    /// Use the exact engine throughout, and no floats. It gives the same order and waits
    #[arg(long)]
    pub exact: bool,
    #[command(flatten)]
    pub register: RegisterInput,
    #[command(flatten)]
    pub threads: Threads,
    /// Write the schedule to this file: CSV, a workbook or a page, as it ends in .csv, .xlsx or .html
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Also say how many facilities needed exact arithmetic
    #[arg(short, long)]
    pub verbose: bool,
    #[command(flatten)]
    pub reading: TableReading,
    #[command(flatten)]
    pub changes: ModelChanges,
}

/// How many facilities a summary lists.
const FEW: usize = 10;
/// With fewer facilities than this, it is no surprise if most are due at once.
const MANY: usize = 36;

struct Ranked {
    schedule: Loaded<Schedule>,
    as_csv: bool,
    /// The file that has the list, which is then not printed.
    file: Option<PathBuf>,
}

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        // A wrong ending is refused before any work is done.
        let format =
            self.output.as_deref().map(|path| ListFormat::of(path, "a schedule")).transpose()?;
        let schedule = self.rank(self.read(front)?, front)?;
        if let Some((path, format)) = self.output.as_ref().zip(format) {
            let contents = progress::spinning("writing", || self.render(&schedule, format, path))?;
            saving::save(path, &contents, front)?;
        }
        let notes = schedule.with(());
        let ranked = Ranked { schedule, as_csv: self.csv, file: self.output.clone() };
        // Warnings come last, so that a long schedule does not push them off the screen.
        front.answer(ranked).inspect(|_| front.warn(&notes))
    }

    fn inputs(&self) -> Vec<&Source> {
        [&self.file, &self.model].into_iter().chain(&self.register.sites).collect()
    }

    fn outputs(&self) -> Vec<Output<'_>> {
        Output::among([("output", self.output.as_ref())])
    }

    fn threads(&self) -> Option<Threads> {
        Some(self.threads)
    }
}

impl Request {
    /// The table, with the notes on it and on its model.
    fn read(&self, front: &dyn Front) -> Result<Loaded<Inspections>> {
        let input = InspectionsInput {
            task: Task::Rank,
            file: &self.file,
            register: &self.register,
            as_of: self.as_of,
            period: self.period,
            reading: &self.reading,
            changes: &self.changes,
        };
        input.read(&self.read_model()?, front)
    }

    fn read_model(&self) -> Result<Loaded<Model>> {
        if self.changes.start.is_some() {
            let cause = " has no meaning here: each facility starts in the state of its row";
            return Err(Error::bad_request(say!(setting("start"), cause), "leave it out"));
        }
        let options = ModelOptions { start_is_unused: true, ..self.changes.options() };
        let mut model = self.reading.read_model(&self.model, options)?;
        model.add(ranking_by(&self.model.to_string(), &model.content));
        model.add_all(model.content.left_out(Asked::AfterAVisit));
        Ok(model)
    }

    fn rank(&self, table: Loaded<Inspections>, front: &dyn Front) -> Result<Loaded<Schedule>> {
        let method = if self.exact { Method::Exact } else { Method::default() };
        let notes = table.with(());
        let total = table.content.tally.kept;
        let schedule = progress::counting("facilities", total as u64, |done| {
            table.content.schedule(method, |count| done(count as u64))
        });
        let schedule = schedule.map_err(|error| Error::BadRequest(error.to_string().into()))?;
        if let (Method::Fast(instructions), true) = (method, self.verbose) {
            let fallbacks = format!(
                "{} of {total} facilities fell back from the fast path ({instructions}) to exact arithmetic",
                schedule.fallbacks()
            );
            front.tell(&Note::information(NoteKind::Method, fallbacks));
        }
        let listed = self.budget.map_or(total, |Count(budget)| budget);
        let mut schedule = notes.with(schedule.most_urgent(listed));
        if let Some(warning) = dropped_though_out_of_time(&schedule.content) {
            schedule.add(warning);
        }
        if let Some(note) = pointer_to_plan(&schedule.content) {
            front.tell(&note);
            schedule.add(note);
        }
        Ok(schedule)
    }

    fn render(
        &self,
        schedule: &Loaded<Schedule>,
        format: ListFormat,
        path: &Path,
    ) -> Result<Vec<u8>> {
        let table = files::without_folders(self.file.path());
        match format {
            ListFormat::Csv => {
                let mut text = Vec::new();
                schedule.content.write_csv(&mut text)?;
                Ok(text)
            }
            ListFormat::Workbook => workbook(schedule, &table, path),
            ListFormat::Page => Ok(schedule_html(schedule, &table).into_bytes()),
        }
    }
}

fn workbook(ranked: &Loaded<Schedule>, table: &str, path: &Path) -> Result<Vec<u8>> {
    let schedule = &ranked.content;
    let mut about = vec![scheduled::headline(schedule)];
    about.extend(caveats(ranked));
    about.extend([
        scheduled::which_are_listed(schedule, schedule.iter().len()),
        format!("A period is {}. {}", schedule.period_length().in_words(), scheduled::SCORE_NOTE),
        format!("From {table}, tstar {} {}.", env!("CARGO_PKG_VERSION"), schedule.rows()),
        "\nThe model:".to_owned(),
        to_toml(schedule.model()),
    ]);
    let sheets = Sheets {
        name: "Schedule",
        headings: schedule.headings(),
        count: schedule.iter().len(),
        rows: schedule.cells(),
        about,
    };
    sheets.into_bytes(path, say!("write a .csv, or keep fewer with ", setting("budget")))
}

/// The order is by score, which knows nothing of a horizon.
fn dropped_though_out_of_time(schedule: &Schedule) -> Option<Note> {
    let mut late = schedule.unlisted_out_of_time().peekable();
    late.peek()?;
    let doubt = format!(" leaves out facilities that have reached their horizon: {}", listed(late));
    Some(Note::warning(NoteKind::Rows, say!(setting("budget"), doubt)))
}

/// A ranking knows nothing of how many visits can be made.
fn pointer_to_plan(schedule: &Schedule) -> Option<Note> {
    let total = schedule.rows().kept;
    let note = "most facilities are due at once; if that is more than you can visit, \
                `plan` spreads the visits over the coming periods, within a capacity";
    let are_most_due = total >= MANY && 2 * schedule.count_due_now() > total;
    are_most_due.then(|| Note::information(NoteKind::Method, note))
}

fn ranking_by(name: &str, model: &Model) -> Note {
    let kind = if name.contains("model") { "" } else { "the model " };
    let closes = if model.has_closure() { "can close" } else { "never closes" };
    let is_in_groups_alone = !model.has_closure() && model.has_closure_in_a_group();
    let but = if is_in_groups_alone { ", except in some groups" } else { "" };
    let message =
        format!("ranking by {kind}{name}, in which an inspection {closes} a facility{but}");
    Note::information(NoteKind::Model, message)
}

impl Answer for Ranked {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        self.schedule.write_json(out)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let schedule = &self.schedule.content;
        match &self.file {
            _ if self.as_csv => schedule.write_csv(out),
            None => list(schedule, usize::MAX, out),
            Some(path) => {
                writeln!(out, "{}", scheduled::headline(schedule))?;
                files::wrote([path]).iter().try_for_each(|line| writeln!(out, "{line}"))
            }
        }
    }

    fn status(&self) -> Status {
        Status::undecided_if(self.schedule.content.has_undecided())
    }

    fn write_summary(&self, out: &mut dyn Write) -> io::Result<()> {
        list(&self.schedule.content, FEW, out)
    }

    fn figure(&self) -> Option<String> {
        Some(notebook::schedule(&self.schedule, FEW))
    }

    fn schedule(&self) -> Option<&Schedule> {
        Some(&self.schedule.content)
    }
}

fn list(schedule: &Schedule, most: usize, out: &mut dyn Write) -> io::Result<()> {
    let grid = scheduled::list(schedule, most);
    writeln!(out, "{}", scheduled::headline(schedule))?;
    writeln!(out, "{}\n", scheduled::which_are_listed(schedule, grid.rows.len()))?;
    output::grid(out, &grid)
}
