//! The variables in scope, and what their uses say that they range over.

use super::error::{FormulaError, Span};
use crate::claim::formula::Variable;
use crate::claim::quantity::{Kind, Quantity};
use crate::claim::slots::FIRST_VARIABLE;
use crate::diagnostics::ErrorKind::{Ambiguous, Malformed};
use crate::diagnostics::quoted;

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

struct BoundVariable<'a> {
    name: &'a str,
    span: Span,
    /// Its most telling use so far.
    usage: Option<(Standing, Kind)>,
    /// The slot of an outer variable that it is compared with. Either can take the other's kind.
    peer: Option<usize>,
    /// An outer variable that it is added to, and the kind of their sum.
    base: Option<(usize, Kind)>,
}

pub(super) struct Variables<'a> {
    text: &'a str,
    bound: Vec<BoundVariable<'a>>,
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

    pub fn bind(&mut self, span: &Span) -> Result<(), FormulaError> {
        let name = &self.text[span.clone()];
        let taken = if Quantity::named(name).is_some() {
            "is a quantity"
        } else if self.slot(name).is_some() {
            "is already bound here"
        } else {
            self.bound.push(BoundVariable {
                name,
                span: span.clone(),
                usage: None,
                peer: None,
                base: None,
            });
            return Ok(());
        };
        let cause = format!("{} {taken}", quoted(name));
        Err(FormulaError::new(span, Ambiguous, cause, "give this variable another name"))
    }

    /// Records that the variable in `slot`, if that is one, is used as a `kind` at `span`.
    pub fn note(
        &mut self,
        slot: usize,
        standing: Standing,
        kind: Kind,
        span: &Span,
    ) -> Result<(), FormulaError> {
        let Some(depth) = slot.checked_sub(FIRST_VARIABLE) else { return Ok(()) };
        let bound = &mut self.bound[depth];
        if let Some((earlier, was)) = bound.usage {
            // A mere comparison contradicts nothing, and arithmetic can turn a kind into one akin.
            let contradicts = match standing.min(earlier) {
                Standing::Compared => false,
                Standing::Mixed | Standing::Shifted => was != kind && !was.is_akin_to(kind),
                Standing::Alone => was != kind,
            };
            if contradicts {
                let name = quoted(bound.name);
                let cause = format!("{name} is used as {kind} here, and as {was} before");
                return Err(FormulaError::new(span, Ambiguous, cause, "use one variable for each"));
            }
            if standing <= earlier {
                return Ok(());
            }
        }
        bound.usage = Some((standing, kind));
        Ok(())
    }

    /// Records a comparison such as `t < u`.
    pub fn note_peers(&mut self, one: usize, other: usize) {
        let outer = one.min(other);
        let inner = one.max(other);
        if (FIRST_VARIABLE..inner).contains(&outer) {
            self.bound[inner - FIRST_VARIABLE].peer = Some(outer);
        }
    }

    /// Records an argument such as `t + k`. If k proves to be nothing but an offset, t is a `kind`.
    pub fn note_sum(&mut self, first: usize, second: usize, kind: Kind) {
        if (FIRST_VARIABLE..second).contains(&first) {
            self.bound[second - FIRST_VARIABLE].base = Some((first, kind));
        }
    }

    /// Ends the scope of the variable bound last.
    pub fn release(&mut self) -> Result<Option<Variable>, FormulaError> {
        let Some(bound) = self.bound.pop() else { return Ok(None) };
        let borrowed = bound.peer.and_then(|peer| self.bound[peer - FIRST_VARIABLE].usage);
        let (standing, kind) = bound.usage.or(borrowed).ok_or_else(|| bound.without_kind())?;
        if let Some(peer) = bound.peer {
            self.note(peer, Standing::Compared, kind, &bound.span)?;
        }
        if let (Standing::Mixed, Some((base, kind))) = (standing, bound.base) {
            self.note(base, Standing::Shifted, kind, &bound.span)?;
        }
        let slot = FIRST_VARIABLE + self.bound.len();
        Ok(Some(Variable { name: bound.name.to_owned(), kind, slot }))
    }
}

impl BoundVariable<'_> {
    fn without_kind(&self) -> FormulaError {
        let cause = format!(
            "nothing says whether {} is a period, a wait, a state or an event",
            quoted(self.name)
        );
        let remedy = "use it in a quantity, as in `score(t)`, or remove it";
        FormulaError::new(&self.span, Malformed, cause, remedy)
    }
}
