//! Bad input: the file, the place, the cause and the remedy.

use std::fmt;
use std::ops::Range;

use crate::diagnostics::{ErrorKind, Message, Problem, say};

/// How many characters of a long line are shown before the fault, and half of those after it.
const CONTEXT: usize = 50;

/// A file that cannot be used. It displays as a message for the person who wrote the file.
#[derive(Clone, Debug)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    problem: Problem,
    file: String,
    /// Whether that is another file than the one that was being read.
    is_of_other_file: bool,
    /// Where the row at fault starts in a table's text, from which its line is found.
    row: Option<usize>,
    line: Option<usize>,
    /// The position of the row in a frame, which has no lines.
    position: Option<usize>,
    column: Option<usize>,
    /// The line, and a caret under the fault.
    excerpt: Option<String>,
}

/// Where a table's row is.
pub(crate) enum RowPlace {
    /// In a file, counting from 1.
    Line(usize),
    /// In a frame, counting from 0.
    Position(usize),
    /// Above a frame.
    Headings,
}

impl fmt::Display for RowPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "on line {line}"),
            Self::Position(position) => write!(f, "at position {position}"),
            Self::Headings => f.write_str("the headings"),
        }
    }
}

impl Problem {
    /// The error that the row which starts at this byte of a table has the problem.
    pub fn on_row(self: Box<Self>, offset: usize) -> InputError {
        let mut error = InputError::from(self);
        error.0.row = Some(offset);
        error
    }
}

impl From<Box<Problem>> for InputError {
    fn from(problem: Box<Problem>) -> Self {
        let problem = *problem;
        let file = String::new();
        Self(Box::new(Details {
            problem,
            file,
            is_of_other_file: false,
            row: None,
            line: None,
            position: None,
            column: None,
            excerpt: None,
        }))
    }
}

impl InputError {
    pub(crate) fn in_file(mut self, file: &str) -> Self {
        if !self.0.is_of_other_file {
            file.clone_into(&mut self.0.file);
        }
        self
    }

    /// Settles its file and its place, so that the reader of another file leaves them as they are.
    pub(crate) fn in_other_file(self, file: &str) -> Self {
        let mut error = self.in_file(file);
        error.0.is_of_other_file = true;
        error.0.row = None;
        error
    }

    /// Points at a byte of the file's text.
    pub(crate) fn at(mut self, text: &str, offset: usize) -> Self {
        let offset =
            (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let (before, after) = text.split_at(offset);
        let left = before.rsplit('\n').next().unwrap_or_default();
        let column = left.chars().count();
        let shown = excerpt(left.chars().skip(column.saturating_sub(CONTEXT)), after);
        self.0.line = Some(before.matches('\n').count() + 1);
        self.0.column = Some(column + 1);
        self.0.excerpt = Some(format!("{shown}\n  | {}^", " ".repeat(column.min(CONTEXT))));
        self
    }

    /// Underlines a stretch of the file's text, as far as its first line is shown.
    pub(crate) fn under(self, text: &str, span: Range<usize>) -> Self {
        let line = text.get(span.clone()).and_then(|stretch| stretch.lines().next());
        let width = line.map_or(1, |line| line.chars().take(2 * CONTEXT).count());
        let mut error = self.at(text, span.start);
        if let Some(excerpt) = &mut error.0.excerpt {
            *excerpt += &"^".repeat(width.saturating_sub(1));
        }
        error
    }

    /// If it is about a row, shows what `find` gives for that: where it is, and its text.
    pub(crate) fn showing_row(mut self, find: impl FnOnce(usize) -> (RowPlace, String)) -> Self {
        if let Some((place, text)) = self.0.row.map(find) {
            match place {
                RowPlace::Line(line) => self.0.line = Some(line),
                RowPlace::Position(position) => self.0.position = Some(position),
                RowPlace::Headings => {}
            }
            self.0.excerpt = Some(excerpt(std::iter::empty(), &text));
        }
        self
    }

    /// The same, for a text that the user never saw.
    pub(crate) fn without_place(self) -> Self {
        let Details { problem, file, .. } = *self.0;
        Self::from(Box::new(problem)).in_file(&file)
    }

    /// All that it displays.
    pub(crate) fn message(&self) -> Message {
        let Details { problem, file, line, position, column, excerpt, .. } = &*self.0;
        let mut place = file.clone();
        if let Some(position) = position {
            place += &format!(", at position {position}");
        }
        for number in [line, column].into_iter().flatten() {
            place += &format!(":{number}");
        }
        let excerpt = excerpt.as_ref().map(|lines| format!("{lines}\n")).unwrap_or_default();
        let Problem { cause, remedy, .. } = problem.clone();
        say!(place, ": ", cause, "\n", excerpt, "help: ", remedy)
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.problem.kind
    }

    /// The same error in a front end's own words.
    ///
    /// `spell` hears the name of each setting that the message mentions, such as `date_order`, and
    /// says what its users call that. Where it does not, the setting is spelled `--date-order`.
    #[must_use]
    pub fn naming(self, spell: impl Fn(&str) -> Option<String>) -> Self {
        self.rewording(|message| message.with_flags(&spell))
    }

    pub(crate) fn rewording(mut self, reword: impl Fn(&Message) -> Message) -> Self {
        let Problem { cause, remedy, .. } = &mut self.0.problem;
        *cause = reword(cause);
        *remedy = reword(remedy);
        self
    }

    /// The line at fault, counting from 1, if it is one line.
    pub fn line(&self) -> Option<usize> {
        self.0.line
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.problem.cause.text
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.problem.remedy.text
    }
}

/// `before`, and the rest of its line.
fn excerpt(before: impl Iterator<Item = char>, after: &str) -> String {
    let rest = after.lines().next().unwrap_or_default().chars().take(2 * CONTEXT);
    let line = before.chain(rest).map(|letter| if letter.is_control() { ' ' } else { letter });
    "  | ".chars().chain(line).collect()
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message().fmt(f)
    }
}

impl std::error::Error for InputError {}
