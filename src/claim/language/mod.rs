//! From the text of a formula to a [`Formula`]: tokens, then syntax, then meaning.

mod resolve;
mod syntax;
mod tokens;
mod variables;

use std::ops::Range;

pub(super) use self::syntax::MAX_VARIABLES;
use super::formula::Formula;
use crate::diagnostics::{ErrorKind, Problem};

/// Bytes of a formula's text.
type Span = Range<usize>;

/// What is wrong with a formula, and where.
pub(super) struct Fault {
    pub span: Span,
    pub problem: Box<Problem>,
}

impl Fault {
    fn new(span: &Span, kind: ErrorKind, cause: impl Into<String>, remedy: &str) -> Self {
        Self { span: span.clone(), problem: kind.because(cause.into(), remedy) }
    }
}

pub(super) fn read(text: &str) -> Result<Formula, Fault> {
    resolve::formula(text, &syntax::parse(text)?)
}
