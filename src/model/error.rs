//! Why a description is not a model.

use std::fmt;

use itertools::Itertools;

/// What is wrong with a model, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModelError(pub(crate) Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Fault {
    pub place: Place,
    pub cause: String,
    pub remedy: String,
}

/// The part of a description that is at fault, for a file reader to point at.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Place {
    Transitions,
    Row(String),
    Entry(String, String),
    Penalties,
    Penalty(String),
    ClosurePenalty,
    Closures,
    Closure(String),
    Start,
    StartOf(String),
    Horizon,
}

impl ModelError {
    pub(crate) fn new(place: Place, cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self(Box::new(Fault { place, cause: cause.into(), remedy: remedy.into() }))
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

impl fmt::Display for ModelError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}; {}", self.cause(), self.remedy())
    }
}

impl std::error::Error for ModelError {}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Transitions => write!(f, "the transitions"),
            Self::Row(state) => write!(f, "row {}", quoted(state)),
            Self::Entry(from, to) => {
                write!(f, "the chance from {} to {}", quoted(from), quoted(to))
            }
            Self::Penalties => write!(f, "the penalties"),
            Self::Penalty(event) => write!(f, "the penalty of {}", quoted(event)),
            Self::ClosurePenalty => write!(f, "the penalty of a closure"),
            Self::Closures => write!(f, "the chances of closure"),
            Self::Closure(state) => write!(f, "the chance of closure in {}", quoted(state)),
            Self::Start => write!(f, "the start"),
            Self::StartOf(state) => write!(f, "the chance to start in {}", quoted(state)),
            Self::Horizon => write!(f, "the horizon"),
        }
    }
}

/// A user's text, fit for a message: short, and with nothing that would steer a terminal.
pub(crate) fn quoted(text: &str) -> String {
    let shown = text.chars().take(60).map(|c| if c.is_control() { '\u{fffd}' } else { c });
    let cut = if text.chars().nth(60).is_some() { "…" } else { "" };
    format!("`{}{cut}`", shown.collect::<String>())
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
