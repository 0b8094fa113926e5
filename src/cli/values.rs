//! `tstar values`

use std::io::{self, Write};
use std::ops::RangeInclusive;

use crate::BigRational;
use crate::scalar::readable;
use crate::study::{Curve, CurveError, Evaluator};
use clap::{ArgGroup, Args, ValueEnum};

use super::model::ModelArguments;
use super::{Answer, Form, Front, Result, output, progress};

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

struct Values<S>(RangeInclusive<usize>, Curve<S>);

pub fn run(arguments: &Arguments, front: &dyn Front) -> Result {
    let model = arguments.model.load(front)?.content;
    let last = arguments.at.or(arguments.periods).unwrap_or(1) as usize;
    let periods = if arguments.at.is_some() { last..=last } else { 1..=last };
    if let Some(horizon) = model.horizon().filter(|&horizon| horizon < last) {
        front.note(&format!("periods after {horizon} are past the model's horizon"));
    }
    let by = match arguments.method {
        Method::Engine => Evaluator::Engine,
        Method::Recursion => Evaluator::Recursion,
        Method::Paths => Evaluator::Paths,
    };
    let refused = |error| format!("{}: {error}\nhelp: {}", arguments.model.model, help(&error, by));
    let form = Form::new(arguments.json);
    if arguments.float {
        let compute = || Curve::floats(&model, periods.clone(), by);
        let curve = progress::spinning("computing", compute).map_err(refused)?;
        front.answer(Values(periods, curve), form)
    } else {
        let compute = || Curve::exact(&model, periods.clone(), by);
        let curve = progress::spinning("computing", compute).map_err(refused)?;
        front.answer(Values(periods, curve), form)
    }
}

impl Answer for Values<f64> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.1)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(self.0.clone(), self.1.values().map(|value| value.to_string()).collect(), out)
    }
}

impl Answer for Values<BigRational> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json(out, &self.1)
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let texts = || self.1.values().map(|value| readable(&value)).collect();
        explain(self.0.clone(), progress::spinning("computing", texts), out)
    }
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
