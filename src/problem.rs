//! What is wrong with some input, in words that each front end can make its own.

use std::fmt;
use std::ops::Range;

use itertools::Itertools;

/// The kinds of bad input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The file cannot be opened or read.
    Unreadable,
    /// It is not text in the encoding that was named or found.
    Encoding,
    /// It does not have the form of a model or a table, or a part is missing.
    Malformed,
    /// There is nothing in it to work on.
    Empty,
    /// It could mean two things.
    Ambiguous,
    /// A name is not that of any state, event, key, column or sheet.
    UnknownName,
    /// A number, a date or a name is not a valid one.
    BadValue,
    /// Chances do not sum to 1.
    BadSum,
    /// It is past a stated limit.
    TooLarge,
    /// A workbook's cell is a formula whose result was never stored.
    Uncomputed,
}

/// A cause and its remedy, not yet tied to a place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Problem {
    pub kind: ErrorKind,
    pub cause: Message,
    pub remedy: Message,
}

/// Text that knows where it names a setting.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Message {
    pub text: String,
    settings: Vec<(Range<usize>, &'static str)>,
}

/// Joins text and [`setting`]s into a [`Message`].
macro_rules! say {
    ($($piece:expr),+ $(,)?) => { $crate::problem::Message::default()$(.then($piece))+ };
}
pub(crate) use say;

/// Names a setting, such as `date_order`. Until it is renamed, it is spelled `--date-order`.
pub(crate) fn setting(name: &'static str) -> Message {
    let text = format!("--{}", name.replace('_', "-"));
    Message { settings: vec![(0..text.len(), name)], text }
}

impl ErrorKind {
    #[cold]
    pub(crate) fn because(
        self,
        cause: impl Into<Message>,
        remedy: impl Into<Message>,
    ) -> Box<Problem> {
        Box::new(Problem { kind: self, cause: cause.into(), remedy: remedy.into() })
    }
}

impl Message {
    pub fn then(mut self, next: impl Into<Self>) -> Self {
        let next = next.into();
        let shift = self.text.len();
        for (span, name) in next.settings {
            self.settings.push((span.start + shift..span.end + shift, name));
        }
        self.text += &next.text;
        self
    }

    /// The same, with each setting that `spell` knows spelled its way.
    pub fn renamed(&self, spell: &dyn Fn(&str) -> Option<String>) -> Self {
        let mut renamed = Self::default();
        let mut done = 0;
        for (span, name) in &self.settings {
            let text = spell(name).unwrap_or_else(|| self.text[span.clone()].to_owned());
            let named = Self { settings: vec![(0..text.len(), name)], text };
            renamed = renamed.then(&self.text[done..span.start]).then(named);
            done = span.end;
        }
        renamed.then(&self.text[done..])
    }
}

impl<T: Into<String>> From<T> for Message {
    fn from(text: T) -> Self {
        Self { text: text.into(), settings: Vec::new() }
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A user's text, fit for a message: short, and with nothing that would steer a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let cut = if text.chars().nth(60).is_some() { "…" } else { "" };
    format!("`{}{cut}`", shown.collect::<String>())
}

/// A few names, as in "`a`, `b` and `c`".
pub(crate) fn listed<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    shortlist(names.into_iter().map(|name| quoted(name.as_ref())).collect())
}

/// The first few of some phrases, as in "a, b and 3 more".
pub(crate) fn shortlist(mut names: Vec<String>) -> String {
    const SHOWN: usize = 8;
    if names.len() > SHOWN + 1 {
        let more = names.drain(SHOWN..).count();
        names.push(format!("{more} more"));
    }
    let last = names.pop().unwrap_or_default();
    if names.is_empty() { last } else { format!("{} and {last}", names.join(", ")) }
}

/// As in "1 row" and "2 rows".
pub(crate) fn counted(count: usize, thing: &str) -> String {
    format!("{count} {thing}{}", if count == 1 { "" } else { "s" })
}

/// A remedy for an unknown name: the known one that it resembles, or else the list of them.
pub(crate) fn did_you_mean<T: AsRef<str>>(
    unknown: &str,
    known: impl IntoIterator<Item = T>,
) -> String {
    let known = known.into_iter().collect_vec();
    let folded: String = unknown.trim().to_lowercase().chars().take(200).collect();
    let likeness = |name: &T| strsim::jaro_winkler(&folded, &name.as_ref().to_lowercase());
    match known.iter().max_by(|a, b| likeness(a).total_cmp(&likeness(b))) {
        Some(name) if likeness(name) > 0.8 => format!("did you mean {}?", quoted(name.as_ref())),
        Some(_) => {
            let more = if known.len() > 20 { ", …" } else { "" };
            format!(
                "use one of {}{more}",
                known.iter().take(20).map(|n| quoted(n.as_ref())).join(", ")
            )
        }
        None => "remove it".to_owned(),
    }
}

/// That `name` is not `what` it should be, such as "a state".
pub(crate) fn unknown<T: AsRef<str>>(
    name: &str,
    what: &str,
    known: impl IntoIterator<Item = T>,
) -> Box<Problem> {
    let cause = format!("{} is not {what}", quoted(name));
    ErrorKind::UnknownName.because(cause, did_you_mean(name, known))
}
