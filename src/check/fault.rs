//! The ways in which a certificate can fail.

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
    /// The claimed value is not the value of the claimed period, or the cost not that of the claimed gaps.
    WrongValue,
    /// Another period is worth more, or as much as a claimed `never`.
    BetterPeriod,
    /// An earlier period is worth as much.
    EarlierTie,
    /// The proof's rule or cut-off does not fit the model and the claim.
    UnsuitableProof,
    /// The proof's w does not solve w = g + Q w, or its z is below γ + Q z.
    WrongRemainder,
    /// The proof has a negative root or weight.
    NegativeRoot,
    /// The proof does not cover the periods after its cut-off.
    TailNotShown,
    /// The proof does not hold some rival period to the claimed regret.
    RegretNotShown,
    /// Some gap does better than the claimed cost and the relative costs allow.
    BetterGap,
    /// A plan's claimed bound is above what its proof shows.
    BoundNotShown,
}

pub(super) type Checked<T = ()> = Result<T, CheckError>;

impl Fault {
    pub(super) fn because(self, message: impl Into<String>) -> CheckError {
        CheckError { fault: self, message: message.into() }
    }

    pub(super) fn unless(self, condition: bool, message: impl FnOnce() -> String) -> Checked {
        if condition { Ok(()) } else { Err(self.because(message())) }
    }
}

/// Refuses a model that has a difference from the one that was expected.
pub(super) fn require_no(difference: Option<String>) -> Checked {
    difference.map_or(Ok(()), |difference| {
        Err(Fault::OtherModel.because(format!("it is about another model, in which {difference}")))
    })
}
