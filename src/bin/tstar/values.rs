//! `tstar values`

use std::io::Write;
use std::ops::RangeInclusive;

use clap::{ArgGroup, Args, ValueEnum};
use serde_json::json;
use tstar::scalar::{Scalar, readable};
use tstar::{BigRational, Model, TooMuchWork, engine, value};

use crate::model::ModelArguments;
use crate::{Result, Status, output, progress};

type Computed<T> = std::result::Result<T, TooMuchWork>;

#[derive(Args)]
#[command(group = ArgGroup::new("which").required(true))]
pub struct Arguments {
    /// Print V(1) to V(T)
    #[arg(long, value_name = "T", group = "which", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    periods: Option<u32>,
    /// Print V(T) alone
    #[arg(long, value_name = "T", group = "which", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    at: Option<u32>,
    /// How to compute them
    #[arg(long, value_enum, default_value_t = Method::Engine)]
    method: Method,
    /// Give floats: the engine rounds its exact values, and the other methods work in f64
    #[arg(long)]
    float: bool,
    /// Print one JSON document, with exact numbers unless --float is given
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    model: ModelArguments,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Method {
    /// Fraction-free, and fast
    Engine,
    /// Eq. (1) as printed
    Recursion,
    /// Eqs. (2) and (3) as printed, by enumerating paths
    Paths,
}

pub fn run(arguments: &Arguments, out: &mut dyn Write) -> Result {
    let model = arguments.model.load()?;
    let last = arguments.at.or(arguments.periods).unwrap_or(1) as usize;
    let periods = if arguments.at.is_some() { last..=last } else { 1..=last };
    if let Some(state) = model.recovering_state().filter(|_| arguments.method == Method::Paths) {
        return Err(format!(
            "{}: the sum over paths is wrong for a model with recovery, and `{state}` can be left and entered again\n\
             help: use --method engine or --method recursion; `tstar audit` shows where the two part",
            arguments.model.model,
        )
        .into());
    }
    if let Some(horizon) = model.horizon().filter(|&horizon| horizon < last) {
        output::note(format!("periods after {horizon} are past the model's horizon"));
    }
    let refused = |error: TooMuchWork| {
        let other =
            if arguments.method == Method::Engine { "" } else { ", or use --method engine" };
        format!("{}: {error}\nhelp: ask for fewer periods{other}", arguments.model.model)
    };
    if arguments.json && !arguments.float {
        // Exact values grow with the period, so they are written as they come.
        let values = progress::spinning("computing", || exact(arguments.method, &model, &periods))
            .map_err(refused)?;
        write!(out, "{{\n  \"values\": [")?;
        for (at, value) in values.enumerate() {
            write!(out, "{}\n    \"{value}\"", if at == 0 { "" } else { "," })?;
        }
        writeln!(out, "\n  ]\n}}")?;
        return Ok(Status::Answered);
    }
    let texts: Vec<String> = if arguments.float {
        let values = progress::spinning("computing", || floats(arguments.method, &model, &periods))
            .map_err(refused)?;
        if !values.iter().all(|value| value.is_finite()) {
            return Err(format!(
                "{}: a value is too large for a float\nhelp: leave out --float",
                arguments.model.model
            )
            .into());
        }
        if arguments.json {
            output::json(out, &json!({ "values": values }))?;
            return Ok(Status::Answered);
        }
        values.iter().map(f64::to_string).collect()
    } else {
        let shown = || {
            Ok(exact(arguments.method, &model, &periods)?.map(|value| readable(&value)).collect())
        };
        progress::spinning("computing", shown).map_err(refused)?
    };
    if let [only] = texts.as_slice() {
        writeln!(out, "Inspecting in period {last} is worth {only}.")?;
    } else {
        writeln!(out, "What inspecting is worth, by period:\n")?;
        let rows: Vec<_> =
            periods.zip(texts).map(|(period, text)| [period.to_string(), text]).collect();
        output::table(out, "rl", &["period", "value"], &rows)?;
    }
    Ok(Status::Answered)
}

fn exact<'a>(
    method: Method,
    model: &'a Model,
    periods: &RangeInclusive<usize>,
) -> Computed<Box<dyn Iterator<Item = BigRational> + 'a>> {
    Ok(match method {
        Method::Engine if periods.start() == periods.end() => {
            Box::new([engine::value_at(model, *periods.end())?].into_iter())
        }
        Method::Engine => Box::new(engine::values(model, *periods.end())?),
        _ => Box::new(as_printed(method, model, periods)?.into_iter()),
    })
}

fn floats(method: Method, model: &Model, periods: &RangeInclusive<usize>) -> Computed<Vec<f64>> {
    match method {
        Method::Engine => {
            Ok(exact(method, model, periods)?.map(|value| f64::from_exact(&value)).collect())
        }
        _ => as_printed(method, &model.to_scalar(), periods),
    }
}

fn as_printed<S: Scalar>(
    method: Method,
    model: &Model<S>,
    periods: &RangeInclusive<usize>,
) -> Computed<Vec<S>> {
    let waits = periods.start() - 1..=periods.end() - 1;
    if method == Method::Paths {
        value::each_by_paths(model, waits)
    } else {
        value::each_by_recursion(model, waits)
    }
}
