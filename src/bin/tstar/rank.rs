//! `tstar rank`

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use tstar::formats::{Inspections, Loaded, PortfolioOptions, read_portfolio};
use tstar::portfolio::{Due, Facility, Method, Schedule};
use tstar::scalar::decimal;

use crate::model::Changes;
use crate::rows::{self, Period, Rows};
use crate::threads::Threads;
use crate::{Result, Status, files, model, output, progress};

#[derive(Args)]
pub struct Arguments {
    /// A table of inspections or facilities, such as the FDA's export; `-` for standard input
    file: PathBuf,
    /// The model that every facility follows: a TOML file, a matrix, or a built-in such as paper:p1
    #[arg(long)]
    model: String,
    /// Count periods up to this day, written as 2026-03-19; today by default
    #[arg(long, value_name = "DATE")]
    as_of: Option<jiff::civil::Date>,
    /// Keep only the K most urgent facilities
    #[arg(long, value_name = "K")]
    budget: Option<NonZeroUsize>,
    /// How long one period of the model is
    #[arg(long, value_enum, default_value_t = Period::Month)]
    period: Period,
    /// Use the exact engine throughout, and no floats. It gives the same order and waits
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    threads: Threads,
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

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    arguments.threads.apply()?;
    let loaded = read(arguments)?;
    output::notes(&loaded);
    output::note(loaded.content.tally);

    let method = if arguments.exact { Method::Exact } else { Method::default() };
    let (notes, total) = (loaded.with(()), loaded.content.tally.kept);
    let schedule = progress::counting("facilities", total as u64, |done| {
        loaded.content.schedule(method, |count| done(count as u64))
    })?;
    if let (Method::Fast(instructions), true) = (method, arguments.verbose) {
        let fallen = format!("{} of {total} facilities", schedule.fallbacks());
        output::note(format!(
            "{fallen} fell back from the fast path ({instructions}) to exact arithmetic"
        ));
    }
    let answer =
        notes.with(schedule.most_urgent(arguments.budget.map_or(total, NonZeroUsize::get)));
    match (arguments.csv, arguments.json) {
        (true, _) => answer.content.write_csv(out)?,
        (_, true) => answer.write_json(out)?,
        _ => explain(&answer.content, out)?,
    }
    // They come last, so that a long schedule does not push them off the screen.
    out.flush()?;
    output::warnings(&answer);
    let undecided = answer.content.has_undecided();
    // The process is about to end, which frees a million rows faster than dropping them.
    std::mem::forget(answer);
    Ok(if undecided { Status::Undecided } else { Status::Answered })
}

/// The table, with the notes on it and on its model.
fn read(arguments: &Arguments) -> Result<Loaded<Inspections>> {
    files::require_one_input(&arguments.file, &arguments.model)?;
    if arguments.changes.start.is_some() {
        let cause = "--start has no meaning here: each facility starts in the state of its row";
        return Err(format!("{cause}\nhelp: leave it out").into());
    }
    let mut options = arguments.changes.options();
    options.table.sheet.clone_from(&arguments.rows.model_sheet);
    options.start_is_unused = true;
    let mut model = model::read(&arguments.model, options, rows::model_flag)?;
    let closure = if model.content.has_closure() { "with" } else { "without" };
    model
        .notes
        .push(format!("ranking by the model {}, {closure} closure on inspection", arguments.model));
    let table = progress::spinning("reading", || {
        read_portfolio(&arguments.file, &model.content, &arguments.options())
    });
    Ok(table.inspect_err(|_| output::notes(&model))?.after(&model))
}

fn explain(schedule: &Schedule, out: &mut dyn Write) -> io::Result<()> {
    let (as_of, total, listed) =
        (iso(schedule.as_of()), schedule.rows().kept, schedule.iter().len());
    let (now, never) = (schedule.count(Due::In(0)), schedule.count(Due::Never));
    writeln!(
        out,
        "As of {as_of}, {now} of {total} facilities are due now, and {never} never fall due."
    )?;
    if listed < total {
        writeln!(out, "These are the {listed} most urgent.\n")?;
    } else {
        writeln!(out, "The most urgent are first.\n")?;
    }
    let (alignment, name) =
        if schedule.has_names() { ("rlllrrrl", &["name"][..]) } else { ("rllrrrl", &[][..]) };
    let header =
        [&["rank", "facility"], name, &["state", "elapsed", "score", "due in", "due"]].concat();
    let rows = schedule.iter().zip(1..).map(|(site, rank)| row(schedule, rank, &site));
    output::table(out, alignment, &header, &rows.collect_vec())
}

fn row(schedule: &Schedule, rank: usize, site: &Facility) -> Vec<String> {
    let printable = |text: &str| text.replace(char::is_control, " ");
    let score = match site.exact_score {
        Some(exact) => decimal(exact, 4),
        None if site.score.is_nan() => String::new(),
        None => format!("{:.4}", site.score),
    };
    let due = match site.due_in {
        Due::In(0) => "now".to_owned(),
        _ => schedule.due_date(site).map(iso).unwrap_or_default(),
    };
    let mut cells = vec![rank.to_string(), printable(site.facility)];
    cells.extend(schedule.has_names().then(|| printable(site.name)));
    cells.extend([
        site.state.to_owned(),
        site.elapsed.to_string(),
        score,
        site.due_in.to_string(),
        due,
    ]);
    cells
}

fn iso((year, month, day): (i16, i8, i8)) -> String {
    format!("{year:04}-{month:02}-{day:02}")
}

impl Arguments {
    fn options(&self) -> PortfolioOptions {
        let (rows, mut options) = (self.rows.options(), PortfolioOptions::default());
        (options.as_of, options.period) = (self.as_of.map(rows::parts), self.period.length());
        options.project_areas = rows.project_areas;
        options.facility_column = rows.facility_column;
        options.name_column = rows.name_column;
        options.state_column = rows.state_column;
        options.date_column = rows.date_column;
        options.elapsed_column = rows.elapsed_column;
        (options.date_order, options.skip_bad_rows) = (rows.date_order, rows.skip_bad_rows);
        (options.normalize, options.no_closure) = (self.changes.normalize, self.changes.no_closure);
        options.table = self.changes.table_options();
        options
    }
}
