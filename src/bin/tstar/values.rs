//! `tstar values`

use std::io::{self, Write};
use std::ops::RangeInclusive;

use clap::{ArgGroup, Args, ValueEnum};
use tstar::scalar::readable;
use tstar::study::{Curve, CurveError, Evaluator};

use crate::model::ModelArguments;
use crate::{Result, Status, output, progress};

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

#[derive(Clone, Copy, ValueEnum)]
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
    if let Some(horizon) = model.horizon().filter(|&horizon| horizon < last) {
        output::note(format!("periods after {horizon} are past the model's horizon"));
    }
    let by = match arguments.method {
        Method::Engine => Evaluator::Engine,
        Method::Recursion => Evaluator::Recursion,
        Method::Paths => Evaluator::Paths,
    };
    let refused = |error| format!("{}: {error}\nhelp: {}", arguments.model.model, help(&error, by));
    if arguments.float {
        let compute = || Curve::floats(&model, periods.clone(), by);
        let curve = progress::spinning("computing", compute).map_err(refused)?;
        if arguments.json {
            output::json(out, &curve)?;
        } else {
            explain(periods, curve.values().map(|value| value.to_string()).collect(), out)?;
        }
    } else {
        let compute = || Curve::exact(&model, periods.clone(), by);
        let curve = progress::spinning("computing", compute).map_err(refused)?;
        if arguments.json {
            output::json(out, &curve)?;
        } else {
            let texts = || curve.values().map(|value| readable(&value)).collect();
            explain(periods, progress::spinning("computing", texts), out)?;
        }
    }
    Ok(Status::Answered)
}

fn explain(
    periods: RangeInclusive<usize>,
    texts: Vec<String>,
    out: &mut dyn Write,
) -> io::Result<()> {
    if let [only] = texts.as_slice() {
        return writeln!(out, "Inspecting in period {} is worth {only}.", periods.end());
    }
    writeln!(out, "What inspecting is worth, by period:\n")?;
    let rows: Vec<_> =
        periods.zip(texts).map(|(period, text)| [period.to_string(), text]).collect();
    output::table(out, "rl", &["period", "value"], &rows)
}

fn help(error: &CurveError, by: Evaluator) -> &'static str {
    match error {
        CurveError::Recovery(_) => {
            "use --method engine or --method recursion; `tstar audit` shows where the two part"
        }
        CurveError::Overflow => "leave out --float",
        _ if by == Evaluator::Engine => "ask for fewer periods",
        _ => "ask for fewer periods, or use --method engine",
    }
}
