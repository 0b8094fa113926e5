//! `tstar rank`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use crate::Model;
use crate::formats::{Inspections, Loaded, PortfolioOptions, read_portfolio};
use crate::portfolio::read::portfolio_from_frame;
use crate::portfolio::{Method, Schedule};
use crate::report::schedule_page::schedule_html;
use crate::report::{notebook, scheduled};
use clap::Args;

use super::model::Changes;
use super::rows::{self, Period, Rows};
use super::threads::Threads;
use super::{Answer, Form, Front, Given, Result, Status, files, model, output, progress, workbook};

#[derive(Args)]
pub struct Arguments {
    /// A table of inspections or facilities, such as the FDA's export; `-` for standard input
    file: PathBuf,
    /// The model that every facility follows: a TOML file, a matrix, or a built-in such as paper:p1
    #[arg(long)]
    model: String,
    /// Count periods up to this day, written as 2026-03-19; today by default
    #[arg(long, value_name = "DATE", value_parser = rows::day)]
    as_of: Option<(i16, i8, i8)>,
    /// Keep only the K most urgent facilities
    #[arg(long, value_name = "K")]
    budget: Option<NonZeroUsize>,
    /// How long one period is [default: the model's own, or else a month]
    #[arg(long, value_enum)]
    period: Option<Period>,
    /// Use the exact engine throughout, and no floats. It gives the same order and waits
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    threads: Threads,
    /// Write the schedule to this file: CSV, a workbook or a page, as it ends in .csv, .xlsx or .html
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Print CSV
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Print one JSON document
    #[arg(long)]
    json: bool,
    /// Also say how many facilities needed exact arithmetic
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    rows: Rows,
    #[command(flatten)]
    changes: Changes,
}

/// How many facilities a summary lists.
const FEW: usize = 10;

#[derive(Clone, Copy)]
enum Format {
    Csv,
    Workbook,
    Page,
}

struct Ranked {
    schedule: Loaded<Schedule>,
    as_csv: bool,
    /// The file that has the list, which is then not printed.
    file: Option<PathBuf>,
}

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    arguments.threads.apply(front)?;
    let file = arguments.output.as_deref().map(|path| arguments.plan(path)).transpose()?;
    let schedule = rank(arguments, read(arguments, front)?, front)?;
    if let Some((path, format)) = file {
        let contents = progress::spinning("writing", || arguments.contents(format, &schedule))
            .map_err(|error| format!("{}: {error}", path.display()))?;
        files::save(path, &contents, front)?;
    }
    let notes = schedule.with(());
    let ranked = Ranked { schedule, as_csv: arguments.csv, file: arguments.output.clone() };
    // Warnings come last, so that a long schedule does not push them off the screen.
    let form = Form::beside(arguments.json, &arguments.output);
    front.answer(ranked, form).inspect(|_| front.warnings(&notes))
}

/// The table, with the notes on it and on its model.
fn read(arguments: &Arguments, front: &dyn Front) -> Result<Loaded<Inspections>> {
    files::require_one_input(&arguments.file, &arguments.model)?;
    if arguments.changes.start.is_some() {
        let cause = "--start has no meaning here: each facility starts in the state of its row";
        return Err(format!("{cause}\nhelp: leave it out").into());
    }
    let mut options = arguments.changes.options();
    options.table.sheet.clone_from(&arguments.rows.model_sheet);
    options.start_is_unused = true;
    let mut model = model::read(&arguments.model, options, rows::model_flag, front)?;
    model.add(super::Note::information(
        super::NoteKind::Model,
        ranking_by(&arguments.model, &model.content),
    ));
    let path = &arguments.file;
    let options = &arguments.options(&model.content);
    let table = progress::spinning("reading", || match front.given_input() {
        Some(Given::Frame(frame)) => {
            portfolio_from_frame(&path.to_string_lossy(), frame.as_ref(), &model.content, options)
        }
        _ => read_portfolio(path, &model.content, options),
    });
    Ok(table.inspect_err(|_| front.notes(&model))?.after(&model))
}

fn ranking_by(name: &str, model: &Model) -> String {
    let kind = if name.contains("model") { "" } else { "the model " };
    let closes = if model.has_closure() { "can close" } else { "never closes" };
    format!("ranking by {kind}{name}, in which an inspection {closes} a facility")
}

fn rank(
    arguments: &Arguments,
    loaded: Loaded<Inspections>,
    front: &dyn Front,
) -> Result<Loaded<Schedule>> {
    front.notes(&loaded);
    front.note(&loaded.content.tally.to_string());
    let method = if arguments.exact { Method::Exact } else { Method::default() };
    let notes = loaded.with(());
    let total = loaded.content.tally.kept;
    let schedule = progress::counting("facilities", total as u64, |done| {
        loaded.content.schedule(method, |count| done(count as u64))
    })?;
    if let (Method::Fast(instructions), true) = (method, arguments.verbose) {
        let fallen = format!("{} of {total} facilities", schedule.fallbacks());
        front.note(&format!(
            "{fallen} fell back from the fast path ({instructions}) to exact arithmetic"
        ));
    }
    Ok(notes.with(schedule.most_urgent(arguments.budget.map_or(total, NonZeroUsize::get))))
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
        Some(notebook::schedule(&self.schedule.content, FEW))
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

impl Arguments {
    /// The format of the file to write, which is settled before any work is done.
    fn plan<'a>(&self, path: &'a Path) -> Result<(&'a Path, Format)> {
        files::protect(path, &self.file.to_string_lossy())?;
        files::protect(path, &self.model)?;
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        let format = match ending.as_deref() {
            Some("csv") | None => Format::Csv,
            Some("xlsx") => Format::Workbook,
            Some("html" | "htm") => Format::Page,
            Some(other) => {
                let (name, help) = (path.display(), "end its name in .csv, .xlsx or .html");
                return Err(
                    format!("{name}: a schedule is not written as .{other}\nhelp: {help}").into()
                );
            }
        };
        Ok((path, format))
    }

    fn contents(&self, format: Format, schedule: &Loaded<Schedule>) -> Result<Vec<u8>> {
        let name = files::without_folders(&self.file);
        match format {
            Format::Csv => {
                let mut text = Vec::new();
                schedule.content.write_csv(&mut text)?;
                Ok(text)
            }
            Format::Workbook => workbook::of(schedule, &name),
            Format::Page => Ok(schedule_html(schedule, &name).into_bytes()),
        }
    }

    fn options(&self, model: &Model) -> PortfolioOptions {
        let rows = self.rows.options();
        PortfolioOptions {
            as_of: self.as_of,
            period: Period::chosen(self.period, Some(model)),
            project_areas: rows.project_areas,
            facility_column: rows.facility_column,
            name_column: rows.name_column,
            state_column: rows.state_column,
            date_column: rows.date_column,
            elapsed_column: rows.elapsed_column,
            date_order: rows.date_order,
            skip_bad_rows: rows.skip_bad_rows,
            normalize: self.changes.normalize,
            no_closure: self.changes.no_closure,
            table: self.changes.table_options(),
        }
    }
}
