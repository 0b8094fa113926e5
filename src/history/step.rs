//! Times that are multiples of a step, such as half-years written as 0.5, 1.0 and 1.5.

use num_rational::BigRational;
use num_traits::{One, Signed};

use crate::diagnostics::ErrorKind::BadValue;
use crate::diagnostics::{NoteKind, Notes, Problem, say, setting};
use crate::scalar::brief;

/// How much of a table's time one period is. By default, times are counts of periods.
#[derive(Clone, Copy)]
pub(crate) struct Step<'a>(Option<&'a BigRational>);

impl<'a> Step<'a> {
    pub fn new(step: Option<&'a BigRational>) -> Result<Self, Box<Problem>> {
        if step.is_some_and(|step| !step.is_positive()) {
            let cause = say!(setting("step"), " is not above 0");
            return Err(BadValue.because(cause, "give the length of one period, such as 0.5"));
        }
        Ok(Self(step.filter(|step| !step.is_one())))
    }

    /// Whether times are counts of periods as they stand.
    #[inline(always)]
    pub fn is_one(self) -> bool {
        self.0.is_none()
    }

    /// The whole number of periods that a time is, or a problem whose cause follows the time.
    pub fn periods(self, time: BigRational) -> Result<BigRational, Box<Problem>> {
        let periods = match self.0 {
            Some(step) => time / step,
            None => time,
        };
        if periods.is_integer() { Ok(periods) } else { Err(self.no_multiple()) }
    }

    fn no_multiple(self) -> Box<Problem> {
        match self.0 {
            Some(step) => BadValue.because(
                format!("is not a multiple of the step, {}", brief(step)),
                say!("correct it, or pass a ", setting("step"), " that divides every time"),
            ),
            None => BadValue.because(
                "is not a whole number",
                say!(
                    "if every time is a multiple of some length, such as 0.5, give that to ",
                    setting("step"),
                    ", and it is one period"
                ),
            ),
        }
    }

    /// A period's number as the table would write it.
    pub fn written(self, period: i64) -> String {
        match self.0 {
            Some(step) => brief(&(step * BigRational::from_integer(period.into()))),
            None => period.to_string(),
        }
    }

    pub fn tell(self, notes: &mut Notes) {
        if let Some(step) = self.0.map(brief) {
            let note = format!(
                "one period is {step} of the table's time; the model and the answer count those periods"
            );
            notes.tell(NoteKind::Time, note);
        }
    }
}
