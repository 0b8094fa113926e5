//! The rules and the end time together: all that is known exactly of one model's study.

use itertools::Itertools;
use num_rational::BigRational;
use serde::{Serialize, Serializer};
use serde_json::json;

use super::{EndTime, Rule, Scored, StudyError, compare, end_time, latest_to_catch, quantile};
use crate::scalar::{json, whole};
use crate::{Model, Period};

/// The rules compared, and when the event comes. It serialises as `compare --json`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Comparison {
    /// The rules, in the order of [`compare`].
    pub rules: Vec<Scored>,
    /// The moments of the end time.
    pub end_time: EndTime,
    /// Its [`quantile`]s at 10%, 25%, 50%, 75% and 90%.
    pub quantiles: Vec<SharePeriod>,
    /// The [`latest_to_catch`] each share that was asked about.
    pub latest_to_catch: Vec<SharePeriod>,
}

/// A share of events, and the period that goes with it.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct SharePeriod {
    /// Above 0, and at most 1.
    #[serde(serialize_with = "json::exact")]
    pub share: BigRational,
    /// The period.
    pub period: Period,
}

impl Comparison {
    /// Compares the named rules and the `fixed` periods, and finds how late each of `shares` is caught.
    pub fn new(model: &Model, fixed: &[usize], shares: &[BigRational]) -> Result<Self, StudyError> {
        let chances = [10, 25, 50, 75, 90].map(|percent| whole(percent) / whole(100));
        Ok(Self {
            latest_to_catch: by_share(model, shares, latest_to_catch)?,
            quantiles: by_share(model, &chances, quantile)?,
            rules: compare(model, fixed)?,
            end_time: end_time(model)?,
        })
    }

    /// One rule, if it was compared. Only a fixed period may not have been.
    pub fn rule(&self, rule: Rule) -> Option<&Scored> {
        self.rules.iter().find(|scored| scored.rule == rule)
    }

    /// The median end time.
    pub fn median(&self) -> Period {
        let middle = self.quantiles.iter().find(|found| &found.share * whole(2) == whole(1));
        middle.map_or(Period::Undecided, |found| found.period)
    }

    /// Whether some value or period is past the work limit.
    pub fn is_undecided(&self) -> bool {
        let mut periods = self.quantiles.iter().chain(&self.latest_to_catch);
        self.rules.iter().any(|scored| scored.value.is_none())
            || periods.any(|found| found.period == Period::Undecided)
    }
}

fn by_share(
    model: &Model,
    shares: &[BigRational],
    find: fn(&Model, &BigRational) -> Result<Period, StudyError>,
) -> Result<Vec<SharePeriod>, StudyError> {
    let pair = |share: &_| Ok(SharePeriod { period: find(model, share)?, share: share.clone() });
    shares.iter().map(pair).collect()
}

impl Serialize for Comparison {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let baseline = self.rule(Rule::ExpectedTime);
        let rule = |scored: &Scored| {
            let mut fields = json!(scored);
            fields["against_expected_time"] = json!(baseline.map(|other| scored.against(other)));
            fields
        };
        let fields = json!({
            "rules": self.rules.iter().map(rule).collect_vec(),
            "end_time": {
                "mean": self.end_time.mean,
                "variance": self.end_time.variance,
                "sd": json::float(self.end_time.sd()),
                "median": self.median(),
                "quantiles": self.quantiles,
            },
            "latest_to_catch": self.latest_to_catch,
        });
        fields.serialize(to)
    }
}
