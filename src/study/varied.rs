//! All that varying one penalty or two shows, as one answer.

use indexmap::IndexMap;
use itertools::Itertools;
use num_rational::BigRational;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::sensitivity::{find_event, least_rise_from};
use super::{PenaltyRange, Region, Requirement, StudyError, default_highest, ranges, regions};
use crate::{Model, Period, Worth, solve};

/// How the optimum depends on the penalties. It serialises as `sensitivity --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Sensitivity {
    /// The penalties for which each period that was asked about is as good as any.
    #[serde(flatten, serialize_with = "varied_fields")]
    pub varied: Varied,
    /// The optimum at the model's own penalties.
    pub period: Period,
    least_rise: IndexMap<String, Option<Worth>>,
}

/// The penalties that vary, and what they give for each period.
#[derive(Clone, Debug)]
pub enum Varied {
    /// One event's.
    #[non_exhaustive]
    One {
        /// Its name.
        event: String,
        /// Its [`ranges`].
        ranges: Vec<PenaltyRange>,
    },
    /// Two events'.
    #[non_exhaustive]
    Two {
        /// Their names.
        events: [String; 2],
        /// The corner of the box that is opposite (0, 0).
        highest: Box<[BigRational; 2]>,
        /// Their [`regions`].
        regions: Vec<Region>,
    },
}

impl Sensitivity {
    /// Varies the penalty of one event.
    pub fn to_one(model: &Model, event: &str, periods: &[usize]) -> Result<Self, StudyError> {
        let ranges = ranges(model, event, periods)?;
        Self::new(model, Varied::One { event: event.to_owned(), ranges })
    }

    /// Varies those of two events, each up to the penalty beside it, or else about four times its own.
    pub fn to_two(
        model: &Model,
        [first, second]: [(&str, Option<BigRational>); 2],
        periods: &[usize],
    ) -> Result<Self, StudyError> {
        let highest = |(event, chosen): (&str, Option<BigRational>)| {
            let own = &model.penalties()[find_event(model, event)?];
            Ok::<_, StudyError>(chosen.unwrap_or_else(|| default_highest(own)))
        };
        let events = [first.0, second.0];
        let highest = Box::new([highest(first)?, highest(second)?]);
        let regions = regions(model, events, &highest, periods)?;
        Self::new(model, Varied::Two { events: events.map(str::to_owned), highest, regions })
    }

    fn new(model: &Model, varied: Varied) -> Result<Self, StudyError> {
        let period = solve(model).period;
        let rise = |event: &String| {
            least_rise_from(period, model, event).map(|rise| (event.clone(), rise))
        };
        Ok(Self { varied, period, least_rise: model.events().iter().map(rise).try_collect()? })
    }

    /// The [`least_rise`](super::least_rise) in the penalty of any of the model's events.
    pub fn least_rise(&self, event: &str) -> Option<&Worth> {
        self.least_rise.get(event)?.as_ref()
    }

    /// Whether some range or region is past the work limit.
    pub fn is_undecided(&self) -> bool {
        match &self.varied {
            Varied::One { ranges, .. } => ranges.iter().any(|range| !range.decided),
            Varied::Two { regions, .. } => regions.iter().any(|region| !region.decided),
        }
    }
}

fn varied_fields<S: Serializer>(varied: &Varied, to: S) -> Result<S::Ok, S::Error> {
    let fields = match varied {
        Varied::One { ranges, .. } => json!({ "ranges": ranges.iter().map(range).collect_vec() }),
        Varied::Two { events, highest, regions } => json!({
            "box": by_event(events, highest.as_slice()),
            "regions": regions.iter().map(|found| region(events, found)).collect_vec(),
        }),
    };
    fields.serialize(to)
}

fn range(PenaltyRange { period, ends, decided }: &PenaltyRange) -> Value {
    if !decided {
        return json!({ "period": period, "low": "undecided", "high": "undecided" });
    }
    let (low, high) = ends.as_ref().map(|(low, high)| (low.to_string(), high)).unzip();
    json!({ "period": period, "low": low, "high": high })
}

fn region(events: &[String], Region { period, corners, inequalities, decided }: &Region) -> Value {
    if !decided {
        return json!({ "period": period, "corners": "undecided", "inequalities": "undecided" });
    }
    let inequality = |Requirement { against, coefficients, bound }: &Requirement| {
        let coefficients = by_event(events, coefficients);
        json!({ "against": against, "coefficients": coefficients, "at_most": bound.to_string() })
    };
    json!({
        "period": period,
        "corners": corners.iter().map(|[x, y]| [x.to_string(), y.to_string()]).collect_vec(),
        "inequalities": inequalities.iter().map(inequality).collect_vec(),
    })
}

fn by_event(events: &[String], numbers: &[BigRational]) -> Value {
    events.iter().zip(numbers).map(|(event, number)| (event, number.to_string())).collect()
}
