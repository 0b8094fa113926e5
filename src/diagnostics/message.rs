//! Text that knows where it names a setting, so that each front end can spell that its own way.

use std::fmt;
use std::ops::Range;

/// A sentence for the user. Until it is respelled, its settings are written as the command's flags.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message {
    pub(crate) text: String,
    /// Each setting, and the bytes of the text that spell it.
    settings: Vec<(Range<usize>, Setting)>,
}

/// An option of a command, as a message mentions it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setting {
    /// As in `date_order`.
    pub name: &'static str,
    /// What the message says of its value.
    pub usage: Usage,
}

/// How a message has the user give a setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Usage {
    /// It only names it: `--start`.
    Named,
    /// It takes no value, and is on: `--normalize`.
    On,
    /// It has this word for its value: `--date-order ymd`.
    Word(&'static str),
    /// It gives this event a number of the user's choice: `--penalty D=X`.
    ForEvent(String),
    /// It names a file for another command: `tstar solve MODEL --certificate FILE`.
    FileFor(&'static str),
}

/// Joins text and [`setting`]s into a [`Message`].
macro_rules! say {
    ($($piece:expr),+ $(,)?) => { $crate::diagnostics::Message::default()$(.then($piece))+ };
}
pub(crate) use say;

/// Names a setting that takes a value, such as `date_order`.
pub(crate) fn setting(name: &'static str) -> Setting {
    Setting { name, usage: Usage::Named }
}

/// Names a setting that is either on or off, such as `normalize`.
pub(crate) fn switch(name: &'static str) -> Setting {
    Setting { name, usage: Usage::On }
}

impl Setting {
    /// The setting with one of its words for a value.
    pub(crate) fn set_to(self, word: &'static str) -> Self {
        Self { usage: Usage::Word(word), ..self }
    }

    /// The setting as it gives an event a number.
    pub(crate) fn for_event(self, event: &str) -> Self {
        Self { usage: Usage::ForEvent(event.to_owned()), ..self }
    }

    /// The setting as it names a file, in a whole call of a command on a model.
    pub(crate) fn naming_a_file_for(self, command: &'static str) -> Self {
        Self { usage: Usage::FileFor(command), ..self }
    }

    /// How it is typed on a command line, if its flag is `flag`.
    fn typed_as(&self, flag: &str) -> String {
        match &self.usage {
            Usage::Named | Usage::On => flag.to_owned(),
            Usage::Word(word) => format!("{flag} {word}"),
            Usage::ForEvent(event) => format!("`{flag} {event}=X`"),
            Usage::FileFor(command) => format!("`tstar {command} MODEL {flag} FILE`"),
        }
    }
}

impl Message {
    pub(crate) fn then(mut self, next: impl Into<Self>) -> Self {
        let next = next.into();
        let shift = self.text.len();
        for (span, setting) in next.settings {
            self.settings.push((span.start + shift..span.end + shift, setting));
        }
        self.text += &next.text;
        self
    }

    /// The same, with each setting that `spell` knows written its way.
    #[must_use]
    pub fn respelled(&self, spell: &dyn Fn(&Setting) -> Option<String>) -> Self {
        self.replacing(|setting| Some(Self::spelling(setting.clone(), spell(setting)?)))
    }

    /// The same, with another flag for each setting whose name `flag_for` knows.
    pub(crate) fn with_flags(&self, flag_for: &dyn Fn(&str) -> Option<String>) -> Self {
        self.respelled(&|setting| flag_for(setting.name).map(|flag| setting.typed_as(&flag)))
    }

    /// The same, but that it speaks of the setting `to` wherever it spoke of `from`.
    pub(crate) fn redirected(&self, from: &str, to: &'static str) -> Self {
        self.replacing(|setting| {
            (setting.name == from).then(|| Setting { name: to, ..setting.clone() }.into())
        })
    }

    fn replacing(&self, replace: impl Fn(&Setting) -> Option<Self>) -> Self {
        let mut replaced = Self::default();
        let mut done = 0;
        for (span, setting) in &self.settings {
            let unchanged = || Self::spelling(setting.clone(), self.text[span.clone()].to_owned());
            let mention = replace(setting).unwrap_or_else(unchanged);
            replaced = replaced.then(&self.text[done..span.start]).then(mention);
            done = span.end;
        }
        replaced.then(&self.text[done..])
    }

    fn spelling(setting: Setting, text: String) -> Self {
        Self { settings: vec![(0..text.len(), setting)], text }
    }
}

impl From<Setting> for Message {
    fn from(setting: Setting) -> Self {
        let flag = format!("--{}", setting.name.replace('_', "-"));
        let text = setting.typed_as(&flag);
        Self::spelling(setting, text)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_settings_are_respelled_and_never_text_that_looks_like_one() {
        let message = say!("`--start` is a name; pass ", setting("date_order").set_to("ymd"), ".");
        assert_eq!(message.text, "`--start` is a name; pass --date-order ymd.");
        let respelled = message.respelled(&|setting| Some(setting.name.to_uppercase()));
        assert_eq!(respelled.text, "`--start` is a name; pass DATE_ORDER.");
    }

    #[test]
    fn a_redirected_setting_is_respelled_by_its_new_name() {
        let message = say!(setting("sheet"), " or ", setting("start"));
        let redirected = message.redirected("sheet", "model_sheet");
        assert_eq!(redirected.text, "--model-sheet or --start");
        let respelled = redirected.respelled(&|setting| Some(setting.name.to_owned()));
        assert_eq!(respelled.text, "model_sheet or start");
    }
}
