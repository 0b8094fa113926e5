//! What is wrong with the text of a formula.

use std::ops::Range;

use crate::diagnostics::{ErrorKind, Problem};

/// Bytes of a formula's text.
pub(super) type Span = Range<usize>;

/// What is wrong with a formula, and where.
pub(in crate::claim) struct FormulaError {
    pub span: Span,
    pub problem: Box<Problem>,
}

impl FormulaError {
    pub(super) fn new(
        span: &Span,
        kind: ErrorKind,
        cause: impl Into<String>,
        remedy: &str,
    ) -> Self {
        Self { span: span.clone(), problem: kind.because(cause.into(), remedy) }
    }
}
