//! `tstar values`

use std::io::{self, Write};
use std::ops::RangeInclusive;

use clap::{ArgGroup, Args, ValueEnum};

use super::options::{Count, ModelInput, PeriodCount};
use super::shared::{output, progress};
use super::{Answer, Command, Error, Front, Note, NoteKind, Result, Source};
use crate::BigRational;
use crate::diagnostics::{say, setting, switch};
use crate::formats::Loaded;
use crate::scalar::readable;
use crate::study::{Curve, CurveError, Evaluator};

/// Print the value of inspecting in each period
#[derive(Args)]
#[command(group = ArgGroup::new("which").required(true))]
pub struct Request {
    /// Print V(1) to V(T)
    #[arg(long, value_name = "T", group = "which")]
    pub periods: Option<PeriodCount>,
    /// Print V(T) alone
    #[arg(long, value_name = "T", group = "which")]
    pub at: Option<PeriodCount>,
    /// How to compute them
    #[arg(long, value_enum, default_value_t)]
    pub method: Method,
    /// Give floats: the engine rounds its exact values, and the other methods work in f64
    #[arg(long)]
    pub float: bool,
    #[command(flatten)]
    pub model: ModelInput,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum Method {
    /// Fraction-free, and fast
    #[default]
    Engine,
    /// Eq. (1) as printed
    Recursion,
    /// Eqs. (2) and (3) as printed, by enumerating paths
    Paths,
}

struct Values<S>(RangeInclusive<usize>, Curve<S>);

impl Command for Request {
    fn answer(&self, front: &dyn Front) -> Result {
        let periods = self.periods()?;
        let model = self.model.load(front)?;
        if let Some(horizon) = model.content.horizon().filter(|horizon| horizon < periods.end()) {
            let past = format!("periods after {horizon} are past the model's horizon");
            front.tell(&Note::information(NoteKind::Time, past));
        }
        let evaluator = self.evaluator();
        let refused = |error| self.refusal(&error);
        if self.float {
            let compute = || Curve::floats(&model.content, periods.clone(), evaluator);
            let curve = progress::spinning("computing", compute).map_err(refused)?;
            front.answer(model.with(Values(periods, curve)))
        } else {
            let compute = || Curve::exact(&model.content, periods.clone(), evaluator);
            let curve = progress::spinning("computing", compute).map_err(refused)?;
            front.answer(model.with(Values(periods, curve)))
        }
    }

    fn inputs(&self) -> Vec<&Source> {
        vec![&self.model.source]
    }
}

impl Request {
    fn periods(&self) -> Result<RangeInclusive<usize>> {
        match (self.periods, self.at) {
            (Some(Count(last)), None) => Ok(1..=last),
            (None, Some(Count(only))) => Ok(only..=only),
            _ => Err(Error::BadRequest(say!(
                "give either ",
                setting("periods"),
                " or ",
                setting("at")
            ))),
        }
    }

    fn evaluator(&self) -> Evaluator {
        match self.method {
            Method::Engine => Evaluator::Engine,
            Method::Recursion => Evaluator::Recursion,
            Method::Paths => Evaluator::Paths,
        }
    }

    fn refusal(&self, error: &CurveError) -> Error {
        let engine = setting("method").set_to("engine");
        let recursion = setting("method").set_to("recursion");
        let remedy = match (error, self.method) {
            (CurveError::Recovery(_), _) => {
                say!("use ", engine, " or ", recursion, "; `tstar audit` shows where the two part")
            }
            (CurveError::Overflow, _) => say!("leave out ", switch("float")),
            (_, Method::Engine) => say!("ask for fewer periods"),
            _ => say!("ask for fewer periods, or use ", engine),
        };
        Error::bad_request(format!("{}: {error}", self.model.source), remedy)
    }
}

impl Answer for Loaded<Values<f64>> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, &self.with(&self.content.1))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        explain(
            self.content.0.clone(),
            self.content.1.values().map(|value| value.to_string()).collect(),
            out,
        )
    }
}

impl Answer for Loaded<Values<BigRational>> {
    fn write_json(&self, out: &mut dyn Write) -> io::Result<()> {
        output::json_with_warnings(out, &self.with(&self.content.1))
    }

    fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let texts = || self.content.1.values().map(|value| readable(&value)).collect();
        explain(self.content.0.clone(), progress::spinning("computing", texts), out)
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
