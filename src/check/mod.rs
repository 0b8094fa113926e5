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
mod far;
pub(crate) mod format;
mod json;
mod judgement;
mod numbers;
mod prefix;
mod regret;
pub(crate) mod regret_format;
mod rules;
mod signs;
mod worst;

use num_rational::BigRational;

use self::arithmetic::Budget;
pub use self::judgement::{Accepted, Judgement};
use crate::model::{Model, Period, Worth};

/// A claim that has been verified: in this model, that period is the first of the best.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Proved {
    /// The model in the certificate.
    pub model: Model,
    /// The optimal period, or `Never`.
    pub period: Period,
    /// Its exact value, which is in lowest terms if the certificate's was.
    pub value: Worth,
}

/// A claim that has been verified: within this model's intervals, that period loses at most so much.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bounded {
    /// The model in the certificate, with its intervals.
    pub model: Model,
    /// The period, or `Never`.
    pub period: Period,
    /// No other period is worth more by over this much, even if the matrix drifts.
    pub regret: BigRational,
}

/// Why a certificate was not accepted. It displays with the inequality that failed.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct CheckError {
    /// The kind of fault.
    pub fault: Fault,
    message: String,
}

/// The kinds of fault. After the first three, which leave the claim unjudged, each is a rejection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// The text does not have the form of a certificate.
    NotACertificate,
    /// It is in a version of the format that this release does not know.
    UnknownVersion,
    /// Checking it is past the work limit.
    TooMuchWork,
    /// Its model is not a valid one.
    InvalidModel,
    /// Its model is not the one that was expected.
    OtherModel,
    /// The claimed value is not the value of the claimed period.
    WrongValue,
    /// Another period is worth more, or as much as a claimed `never`.
    BetterPeriod,
    /// An earlier period is worth as much.
    EarlierTie,
    /// The proof's rule or cut-off does not fit the model and the claim.
    UnsuitableProof,
    /// The proof's w does not solve w = g + Q w.
    WrongRemainder,
    /// The proof has a negative root or weight.
    NegativeRoot,
    /// The proof does not cover the periods after its cut-off.
    TailNotShown,
    /// The proof does not hold some rival period to the claimed regret.
    RegretNotShown,
}

type Checked<T = ()> = Result<T, CheckError>;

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
    require_no(expected.and_then(|expected| model.difference_from(expected)))?;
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
        model.difference_from(expected).or_else(|| model.narrowing_of(expected))
    }))?;
    regret::verify(&model, period, &regret, &certificate.proof, &mut Budget::new())?;
    Ok(Bounded { model, period, regret })
}

/// [`check`] or [`check_regret`], as the certificate needs, with a rejection as an answer. It fails
/// only if the text is not a certificate of a version that this release knows.
pub fn judge(certificate: &str, expected: Option<&Model>) -> Result<Judgement, CheckError> {
    let outcome = match format::Format::of(certificate)?.name.as_str() {
        regret_format::NAME => check_regret(certificate, expected).map(Accepted::Regret),
        _ => check(certificate, expected).map(Accepted::Optimum),
    };
    match outcome {
        Err(error) if matches!(error.fault, Fault::NotACertificate | Fault::UnknownVersion) => {
            Err(error)
        }
        outcome => Ok(Judgement { outcome }),
    }
}

fn require_no(difference: Option<String>) -> Checked {
    difference.map_or(Ok(()), |difference| {
        Err(Fault::OtherModel.because(format!("it is about another model, in which {difference}")))
    })
}

impl Fault {
    fn because(self, message: impl Into<String>) -> CheckError {
        CheckError { fault: self, message: message.into() }
    }

    fn unless(self, condition: bool, message: impl FnOnce() -> String) -> Checked {
        if condition { Ok(()) } else { Err(self.because(message())) }
    }
}
