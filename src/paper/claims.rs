//! Testing what the paper's running text says about its study.

use std::ops::RangeInclusive;

use itertools::Itertools;
use num_traits::Zero;
use rayon::prelude::*;
use serde::Serialize;

use super::plots::{Gain, MATRICES_DRAWN, NOISES, Plots};
use super::printed;
use crate::audit::{Evidence, Hypothesis, Scope};
use crate::engine::value_at;
use crate::scalar::{Scalar, decimal, whole};
use crate::study::{Rule, StudyError, score_rules};
use crate::{BigRational, Period, Worth};

/// Something that the text says.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Claim {
    /// The claim, in our words.
    pub claim: String,
    /// Whether it is borne out.
    pub holds: bool,
    /// What we find.
    pub finding: String,
}

pub(super) fn claims(plots: &Plots) -> Result<Vec<Claim>, StudyError> {
    let mut claims = vec![
        hypotheses_hold(),
        closure_catches_fewer("14", 7.0)?,
        closure_catches_fewer("18", 4.0)?,
    ];
    claims.extend(histogram_shares(plots));
    claims.extend([later_ranges_are_narrower(plots), gain_is_quadratic()?]);
    Ok(claims)
}

fn claim(claim: &str, holds: bool, finding: String) -> Claim {
    Claim { claim: claim.to_owned(), holds, finding }
}

fn hypotheses_hold() -> Claim {
    let rows = printed::periods();
    let met = rows.par_iter().filter(|[matrix, d, ..]| meets_every_hypothesis(matrix, d)).count();
    let all = rows.len();
    claim(
        "Every matrix and penalty tested meets the theorems' hypotheses.",
        met == all,
        format!("{met} of {all} meet all seven, in every period."),
    )
}

/// In every period: a finding of narrower scope does not bear the claim out.
fn meets_every_hypothesis(matrix: &str, d: &str) -> bool {
    let model = printed::model(matrix, d);
    let evidence = Evidence::new(&model);
    let mut findings = Hypothesis::ALL.iter().map(|hypothesis| hypothesis.check(&evidence));
    findings.all(|found| found.holds && found.scope == Scope::All)
}

fn closure_catches_fewer(d: &str, points: f64) -> Result<Claim, StudyError> {
    let rules = [Rule::Optimal, Rule::OptimalWithClosure];
    let [open, closing] = score_rules(&printed::model("p1", d), rules)?;
    let more =
        open.against(&closing).caught.map_or(f64::NAN, |share| 100.0 * f64::from_exact(&share));
    Ok(claim(
        &format!("With p1 and d = {d}, ignoring closure catches about {points}% more events."),
        (more - points).abs() <= 1.0,
        format!("{more:.2}% more."),
    ))
}

/// The noise, the words, the periods that they count, and whether a percentage bears them out.
type Quoted = (f64, &'static str, RangeInclusive<usize>, fn(f64) -> bool);

fn histogram_shares(plots: &Plots) -> Vec<Claim> {
    let [low, high] = NOISES;
    let quoted: [Quoted; 4] = [
        (low, "over 90% of expected-time periods are from 17 to 21", 17..=21, |share| share > 90.0),
        (high, "under 65% are from 17 to 21", 17..=21, |share| share < 65.0),
        (low, "only 1% are 24 or later", 24..=usize::MAX, |share| (share - 1.0).abs() <= 1.0),
        (high, "over 10% are 24 or later", 24..=usize::MAX, |share| share > 10.0),
    ];
    quoted.into_iter().filter_map(|quoted| histogram_share(plots, quoted)).collect()
}

/// Tests one quoted share on the histogram of its noise.
fn histogram_share(plots: &Plots, (noise, words, periods, holds): Quoted) -> Option<Claim> {
    let (_, spread) = plots.histograms.iter().find(|(drawn_with, _)| *drawn_with == noise)?;
    let is_counted = |period: &Period| matches!(period, Period::At(at) if periods.contains(at));
    let counted = spread.counts.iter().filter(|(period, _)| is_counted(period));
    let share = 100.0 * counted.map(|(_, count)| count).sum::<u64>() as f64 / MATRICES_DRAWN as f64;
    let words = format!("With p1 and s = {noise}, {words}.");
    Some(claim(&words, holds(share), format!("{share:.1}% are.")))
}

fn later_ranges_are_narrower(plots: &Plots) -> Claim {
    let width = |ends: &Option<(BigRational, Worth)>| {
        ends.as_ref().and_then(|(low, high)| Some(high.finite()? - low))
    };
    let pairs = plots
        .steps
        .iter()
        .flat_map(|(_, ranges)| ranges.iter().map(|range| width(&range.ends)).tuple_windows())
        .collect_vec();
    let narrower =
        pairs.iter().filter(|(earlier, later)| later.is_some() && later < earlier).count();
    let finding = format!(
        "From period 4 to 22 of the three matrices, {narrower} of {} steps are narrower than the one before.",
        pairs.len()
    );
    claim("Later periods are optimal for narrower ranges of d.", narrower == pairs.len(), finding)
}

/// A quadratic's third differences are 0.
fn gain_is_quadratic() -> Result<Claim, StudyError> {
    let gain = |d: &str| Gain::at(d).map(|gain| gain.without_closure);
    let third_difference = gain("26")? - whole(3) * (gain("22")? - gain("18")?) - gain("14")?;
    let (base, base_cost) = value_and_cost(19)?;
    let (free, cost) = value_and_cost(12)?;
    let pole = &base / &base_cost;
    let finding = format!(
        "It is a ratio of linear functions, with a piece for each optimal period t: \
         V(t) / V(19) − 1. For p1 without closure, where t = 12 that is \
         ({} d − {}) / ({} − {} d). \
         Every piece has its pole at d = {pole} ≈ {}, where the expected-time rule is worth 0.",
        decimal(&(&base_cost - cost), 6),
        decimal(&(&base - free), 6),
        decimal(&base, 6),
        decimal(&base_cost, 6),
        decimal(&pole, 4),
    );
    Ok(claim(
        "The relative gain over the expected-time rule is quadratic in d.",
        third_difference.is_zero(),
        finding,
    ))
}

/// For p1 without closure: a period's value at d = 0, and what each unit of d costs it.
fn value_and_cost(period: usize) -> Result<(BigRational, BigRational), StudyError> {
    let value = |d| value_at(&printed::model("p1", d).without_closure(), period);
    let free = value("0")?;
    let cost = &free - value("1")?;
    Ok((free, cost))
}
