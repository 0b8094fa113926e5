//! The certificate checker. It trusts nothing of the solver, does no search, and uses no floats.
//!
//! It imports only `scalar` and `model`. The format is in docs/certificates.md, and the rules are
//! proved sound in proofs-notes/tail-rules.md. [`prove`](crate::prove) has Coq do the checking.
//!
//! ```
//! let model = tstar::paper::model("p1").unwrap();
//! let certificate = tstar::solve(&model).certificate(&model).unwrap();
//! let proved = tstar::check::check(&certificate, Some(&model))?;
//! assert_eq!(proved.period, tstar::Period::At(31));
//! # Ok::<(), tstar::check::CheckError>(())
//! ```

mod arithmetic;
mod cutoff;
mod far;
mod fault;
pub(crate) mod format;
mod gaps;
mod json;
mod judgement;
mod numbers;
mod plan;
pub(crate) mod plan_format;
mod policy;
pub(crate) mod policy_format;
mod prefix;
mod regret;
pub(crate) mod regret_format;
mod rules;
mod signs;
mod worst;

use self::arithmetic::Budget;
pub use self::fault::{CheckError, Fault};
use self::fault::{Checked, require_no};
pub use self::judgement::{Accepted, Bounded, Judgement, LeastCost, PlanBound, Proved};
use crate::model::Model;

/// Verifies a certificate, and if `expected` is given, that it is about that model.
pub fn check(certificate: &str, expected: Option<&Model>) -> Result<Proved, CheckError> {
    check_with_proof(certificate, expected).map(|(proved, _)| proved)
}

/// The same, with the proof that was accepted.
pub(crate) fn check_with_proof(
    certificate: &str,
    expected: Option<&Model>,
) -> Checked<(Proved, format::Proof)> {
    let certificate = format::Certificate::parse(certificate)?;
    let mut budget = Budget::new();
    let model = format::build(&certificate.model.builder()?)?;
    require_no(expected.and_then(|expected| model.difference_from(&expected.without_visits())))?;
    let (period, value) = certificate.claim.read(&mut budget)?;
    rules::verify(&model, period, &value, &certificate.proof, &mut budget)?;
    Ok((Proved { model, period, value }, certificate.proof))
}

/// Verifies the certificate of a regret. If `expected` is given, it must be about that model, with
/// intervals that are at least as wide.
pub fn check_regret(certificate: &str, expected: Option<&Model>) -> Result<Bounded, CheckError> {
    let certificate = regret_format::Certificate::parse(certificate)?;
    let period = certificate.claim.period;
    let regret = numbers::number(&certificate.claim.regret)?;
    let model = certificate.model()?;
    require_no(expected.and_then(|expected| {
        model.difference_from(&expected.without_visits()).or_else(|| model.narrowing_of(expected))
    }))?;
    regret::verify(&model, period, &regret, &certificate.proof, &mut Budget::new())?;
    Ok(Bounded { model, period, regret })
}

/// Verifies the certificate of a policy, and if `expected` is given, that it is about that model.
pub fn check_policy(certificate: &str, expected: Option<&Model>) -> Result<LeastCost, CheckError> {
    let certificate = policy_format::Certificate::parse(certificate)?;
    let policy_format::Certificate { visits, claim, proof, .. } = &certificate;
    let mut budget = Budget::new();
    let model = format::build(&visits.added_to(&certificate.model)?)?;
    require_no(expected.and_then(|expected| model.difference_from(expected)))?;
    policy::within_limits(proof)?;
    let cost = numbers::fraction(&claim.cost, &mut budget)?;
    let mut gaps = policy::claimed_gaps(&model, claim)?;
    let bound = policy::Bound { model: &model, cost: &cost, surcharge: &Default::default(), proof };
    bound.verify(Some(&gaps), &mut budget)?;
    gaps.pop();
    Ok(LeastCost { model, gaps, gap_after_event: claim.gap_after_event, cost })
}

/// Verifies the certificate of a plan's bound. If `expected` is given, it must be about that model,
/// but for numbers in which the facilities differ from each other.
pub fn check_plan(certificate: &str, expected: Option<&Model>) -> Result<PlanBound, CheckError> {
    plan::verify(&plan_format::Certificate::parse(certificate)?, expected)
}

/// Whichever of the checks the certificate needs, with a rejection as an answer. It fails
/// only if the text is not a certificate of a version that this release knows.
pub fn judge(certificate: &str, expected: Option<&Model>) -> Result<Judgement, CheckError> {
    let outcome = match format::Format::of(certificate)?.name.as_str() {
        regret_format::NAME => check_regret(certificate, expected).map(Accepted::Regret),
        policy_format::NAME => check_policy(certificate, expected).map(Accepted::Policy),
        plan_format::NAME => check_plan(certificate, expected).map(Accepted::Plan),
        _ => check(certificate, expected).map(Accepted::Optimum),
    };
    match outcome {
        Err(error) if matches!(error.fault, Fault::NotACertificate | Fault::UnknownVersion) => {
            Err(error)
        }
        outcome => Ok(Judgement { outcome }),
    }
}
