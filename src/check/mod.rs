//! The certificate checker. It trusts nothing of the solver, does no search, and uses no floats.
//!
//! It imports only `scalar` and `model`. The format is in docs/certificates.md, and the rules are
//! proved sound in proofs-notes/tail-rules.md.
//!
//! ```
//! let model = tstar::paper::model("p1").unwrap();
//! let certificate = tstar::solve(&model).certificate(&model).unwrap();
//! let proved = tstar::check::check(&certificate, Some(&model))?;
//! assert_eq!(proved.period, tstar::Period::At(31));
//! # Ok::<(), tstar::check::CheckError>(())
//! ```

mod arithmetic;
pub(crate) mod format;
mod rules;

use std::collections::BTreeMap;

use num_rational::BigRational;
use num_traits::Zero;

use self::arithmetic::Budget;
use crate::model::{Model, Period, Worth, quoted};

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
    /// The proof has a negative root.
    NegativeRoot,
    /// The proof does not cover the periods after its cut-off.
    TailNotShown,
}

type Checked<T = ()> = Result<T, CheckError>;

/// Verifies a certificate, and if `expected` is given, that it is about that model.
pub fn check(certificate: &str, expected: Option<&Model>) -> Result<Proved, CheckError> {
    let certificate = format::Certificate::parse(certificate)?;
    let mut budget = Budget::new();
    let model = certificate.model.build()?;
    if let Some(expected) = expected {
        require_same(&model, expected)?;
    }
    let (period, value) = certificate.claim.read(&mut budget)?;
    rules::verify(&model, period, &value, &certificate.proof, &mut budget)?;
    Ok(Proved { model, period, value })
}

impl Fault {
    fn because(self, message: impl Into<String>) -> CheckError {
        CheckError { fault: self, message: message.into() }
    }

    fn unless(self, condition: bool, message: impl FnOnce() -> String) -> Checked {
        if condition { Ok(()) } else { Err(self.because(message())) }
    }
}

fn require_same(found: &Model, expected: &Model) -> Checked {
    let (found, expected) = (facts(found), facts(expected));
    let difference =
        found.keys().chain(expected.keys()).find(|fact| found.get(*fact) != expected.get(*fact));
    let Some(fact @ (kind, names)) = difference else { return Ok(()) };
    let [here, there] =
        [&found, &expected].map(|facts| facts.get(fact).map_or("none", String::as_str));
    let names: Vec<_> = names.iter().map(|name| format!(" {}", quoted(name))).collect();
    let message = format!(
        "it is about another model: {kind}{} is {here} in it, and {there} in yours",
        names.join(" to")
    );
    Err(Fault::OtherModel.because(message))
}

/// Everything that a model says, by name, so that the order of states and events does not matter.
fn facts(model: &Model) -> BTreeMap<(&'static str, Vec<&String>), String> {
    let mut facts = BTreeMap::new();
    let mut record = |kind, names, number: &BigRational| {
        facts.extend((!number.is_zero()).then(|| ((kind, names), number.to_string())))
    };
    record("the penalty of a closure", vec![], model.closure_penalty());
    for (event, penalty) in model.events().iter().zip(model.penalties()) {
        record("the penalty of", vec![event], penalty);
    }
    for (at, state) in model.states().iter().enumerate() {
        record("the chance to start in", vec![state], &model.start()[at]);
        record("the chance of closure in", vec![state], &model.closure_chances()[at]);
        let chances = model.transitions()[at].iter().chain(&model.event_chances()[at]);
        for (to, chance) in model.states().iter().chain(model.events()).zip(chances) {
            record("the chance from", vec![state, to], chance);
        }
    }
    facts.extend(model.horizon().map(|horizon| (("the horizon", vec![]), horizon.to_string())));
    facts
}
