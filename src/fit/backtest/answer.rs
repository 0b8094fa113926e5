//! What a backtest found.

use indexmap::IndexMap;
use serde::Serialize;

use crate::fit::answer::Fit;

/// With fewer findings of either kind, the interval of a lead is not to be relied on.
const ENOUGH_FINDINGS: usize = 10;

/// How a model that was fitted to earlier records did on later ones. It serialises as `backtest --json`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Backtest {
    /// What the test shows.
    pub verdict: Verdict,
    /// How many facilities were tested.
    pub facilities: usize,
    /// How many of those had a bad finding.
    pub bad: usize,
    /// The states and events that count as bad.
    pub bad_findings: Vec<String>,
    /// The facilities that could not be tested.
    pub untested: Untested,
    /// How well each rule did: `model`, `last-result`, `mean-result` and `oldest-first`.
    pub rules: IndexMap<&'static str, RuleScore>,
    /// The model beside the best of the other rules.
    pub lead: Lead,
    /// How well the findings themselves were predicted.
    pub log_loss: LogLoss,
    /// The fit to the earlier records.
    pub fit: Fit,
}

/// Whether the model picks out bad findings better than the best simple rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Verdict {
    /// The interval of its lead is above 0.
    Better,
    /// That interval holds 0.
    NoBetter,
    /// It is below 0.
    Worse,
    /// Fewer than ten findings were bad, or fewer than ten were not.
    TooFew,
}

/// How many facilities could not be tested, by the reason.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Untested {
    /// They have no finding after the cut.
    pub not_revisited: usize,
    /// They have none by the cut.
    pub new: usize,
    /// Their last finding by the cut is an event.
    pub ended: usize,
}

/// How well one rule's order picks out the bad findings.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct RuleScore {
    /// The chance that a bad facility comes before one that is not. A tie is half.
    pub auc: f64,
    /// The share of the bad findings that are in the first fifth of the order.
    pub top_fifth: f64,
    /// The same for each share of the order, in hundredths from 0 to 1.
    #[serde(skip)]
    pub(crate) curve: Vec<(f64, f64)>,
}

/// The model's AUC, less that of the best other rule.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Lead {
    /// That rule.
    pub against: &'static str,
    /// The difference.
    pub auc: f64,
    /// The lower end of its 95% interval.
    pub low: f64,
    /// The upper end.
    pub high: f64,
}

/// The mean of −ln(chance of what was found), at the real gap. Lower is better.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct LogLoss {
    /// It is infinite if the model gave some finding no chance.
    pub model: f64,
    /// That of the earlier table of moves, with a half added to each count.
    pub crosstab: f64,
}

impl Verdict {
    pub(super) fn of(lead: Lead, bad: usize, facilities: usize) -> Self {
        if bad.min(facilities - bad) < ENOUGH_FINDINGS {
            Self::TooFew
        } else if lead.low > 0.0 {
            Self::Better
        } else if lead.high < 0.0 {
            Self::Worse
        } else {
            Self::NoBetter
        }
    }
}
