//! Bad input: the file, the place, the cause and the remedy.

use std::fmt;

/// How many characters of a long line are shown before the fault, and half of those after it.
const CONTEXT: usize = 50;

/// A file that cannot be used. It displays as a message for the person who wrote the file.
#[derive(Clone, Debug)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    file: String,
    line: Option<usize>,
    column: Option<usize>,
    /// The line, and a caret under the fault.
    excerpt: Option<String>,
    cause: String,
    remedy: String,
}

impl InputError {
    pub(crate) fn new(file: &str, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        let (cause, remedy) = (cause.into(), remedy.into());
        Self(Box::new(Details {
            file: file.to_owned(),
            line: None,
            column: None,
            excerpt: None,
            cause,
            remedy,
        }))
    }

    /// Points at a byte of the file's text.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        let offset =
            (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let (before, after) = text.split_at(offset);
        let left = before.rsplit('\n').next().unwrap_or_default();
        let column = left.chars().count();
        let left = left.chars().skip(column.saturating_sub(CONTEXT));
        let right = after.lines().next().unwrap_or_default().chars().take(2 * CONTEXT);
        let line: String =
            left.chain(right).map(|c| if c.is_control() { ' ' } else { c }).collect();
        self.0.line = Some(before.matches('\n').count() + 1);
        self.0.column = Some(column + 1);
        self.0.excerpt = Some(format!("  | {line}\n  | {}^", " ".repeat(column.min(CONTEXT))));
        self
    }

    /// Points at the row of a table that starts at a byte of its text.
    pub(crate) fn on_row(self, text: &str, offset: usize) -> Self {
        let mut error = self.at(text, offset);
        error.0.column = None;
        error.0.excerpt =
            error.0.excerpt.and_then(|excerpt| excerpt.lines().next().map(str::to_owned));
        error
    }

    /// The line at fault, counting from 1, if it is one line.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Details { file, line, column, excerpt, cause, remedy } = &*self.0;
        f.write_str(file)?;
        for number in [line, column].into_iter().flatten() {
            write!(f, ":{number}")?;
        }
        writeln!(f, ": {cause}")?;
        if let Some(excerpt) = excerpt {
            writeln!(f, "{excerpt}")?;
        }
        write!(f, "help: {remedy}")
    }
}

impl std::error::Error for InputError {}
