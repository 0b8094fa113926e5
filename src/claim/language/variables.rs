//! The variables in scope, and what their uses say that they range over.

use super::{Fault, Span};
use crate::claim::formula::{FIRST_VARIABLE, Variable};
use crate::claim::quantity::{Kind, Quantity};
use crate::problem::ErrorKind::{Ambiguous, Malformed};
use crate::problem::quoted;

/// How a variable stands where it is used, from the least telling.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Standing {
    /// As in `t < horizon`.
    Compared,
    /// As in `score(t + j)` or `value(1, t - 1)`, where arithmetic may turn periods into waits.
    Mixed,
    /// As in `score(t + 1)`.
    Shifted,
    /// As in `score(t)`.
    Alone,
}

struct Bound<'a> {
    name: &'a str,
    span: Span,
    /// Its most telling use so far.
    usage: Option<(Standing, Kind)>,
}

pub(super) struct Variables<'a> {
    text: &'a str,
    bound: Vec<Bound<'a>>,
}

impl<'a> Variables<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, bound: Vec::new() }
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.bound.iter().map(|bound| bound.name)
    }

    pub fn slot(&self, name: &str) -> Option<usize> {
        self.names().position(|bound| bound == name).map(|depth| FIRST_VARIABLE + depth)
    }

    pub fn bind(&mut self, span: &Span) -> Result<(), Fault> {
        let name = &self.text[span.clone()];
        let taken = if Quantity::named(name).is_some() {
            "is a quantity"
        } else if self.slot(name).is_some() {
            "is already bound here"
        } else {
            self.bound.push(Bound { name, span: span.clone(), usage: None });
            return Ok(());
        };
        let cause = format!("{} {taken}", quoted(name));
        Err(Fault::new(span, Ambiguous, cause, "give this variable another name"))
    }

    /// Records that the variable in `slot`, if that is one, is used as a `kind` at `span`.
    pub fn note(
        &mut self,
        slot: usize,
        standing: Standing,
        kind: Kind,
        span: &Span,
    ) -> Result<(), Fault> {
        let Some(depth) = slot.checked_sub(FIRST_VARIABLE) else { return Ok(()) };
        let bound = &mut self.bound[depth];
        if let Some((earlier, was)) = bound.usage {
            let converts =
                was.is_time() && kind.is_time() && standing.min(earlier) < Standing::Alone;
            if was != kind && !converts && standing.min(earlier) > Standing::Compared {
                let name = quoted(bound.name);
                let cause = format!("{name} is used as {kind} here, and as {was} before");
                return Err(Fault::new(span, Ambiguous, cause, "use one variable for each"));
            }
            if standing <= earlier {
                return Ok(());
            }
        }
        bound.usage = Some((standing, kind));
        Ok(())
    }

    /// Ends the scope of the `count` variables bound last, and gives them from the innermost.
    pub fn release(&mut self, count: usize) -> Result<Vec<Variable>, Fault> {
        let kept = self.bound.len() - count;
        let released = self.bound.drain(kept..).enumerate().rev();
        released.map(|(at, bound)| bound.in_slot(FIRST_VARIABLE + kept + at)).collect()
    }
}

impl Bound<'_> {
    fn in_slot(self, slot: usize) -> Result<Variable, Fault> {
        let Some((_, kind)) = self.usage else {
            let cause = format!(
                "nothing says whether {} is a period, a wait, a state or an event",
                quoted(self.name)
            );
            let remedy = "use it in a quantity, as in `score(t)`, or remove it";
            return Err(Fault::new(&self.span, Malformed, cause, remedy));
        };
        Ok(Variable { name: self.name.to_owned(), kind, slot })
    }
}
