//! A fitted model as a model file that says where it came from.

use itertools::Itertools;

use super::answer::Fit;
use super::estimate::Entry;
use crate::diagnostics::{counted, quoted};
use crate::model::{key, to_toml};

impl Fit {
    /// The text of a model file, under a comment on its source and size. If nothing gave the
    /// chances of events and no state does harm, the comment shows where to put them.
    pub fn to_toml(&self) -> String {
        let mut lines = vec![
            format!("Fitted by tstar to {}: {}.", quoted(self.source_name()), self.size()),
            format!(
                "The log-likelihood is {:.4}. [intervals] has a 95% interval for each fitted {}.",
                self.log_likelihood,
                if self.after.is_empty() { "chance" } else { "transition" }
            ),
        ];
        lines.extend(self.grouping.as_ref().map(|grouping| {
            let differ = if grouping.differ { "really differ" } else { "are not shown to differ" };
            format!(
                "The groups {differ}. Each is drawn towards the pooled model, which comes first."
            )
        }));
        if !self.converged {
            lines.push("The fit did not converge, so these numbers cannot be trusted.".to_owned());
        }
        if self.period.is_none() && !self.model.has_harm() {
            lines.extend(self.where_events_go());
        } else if self.period.is_some() && !self.has_recorded_events() {
            lines.push(
                "The records hold no events. Those chances were given, and not estimated."
                    .to_owned(),
            );
        }
        let undetermined = self.transitions.iter().filter(|entry| entry.undetermined);
        lines.extend(undetermined.map(|entry| {
            format!(
                "The records cannot determine transitions.{}.{}.",
                key(&entry.from),
                key(&entry.to)
            )
        }));
        lines.extend(self.after.iter().filter(|entry| entry.low < entry.high).map(|entry| {
            let Entry { from, to, low, high, .. } = entry;
            format!("The 95% interval of after.{}.{} is {low:.6} to {high:.6}.", key(from), key(to))
        }));
        let comment = lines.iter().map(|line| format!("# {line}").trim_end().to_owned()).join("\n");
        format!("{comment}\n\n{}", to_toml(&self.model))
    }

    /// As in "30 pairs of observations of 12 facilities".
    pub(crate) fn size(&self) -> String {
        let facilities = match self.facilities {
            None => String::new(),
            Some(1) => " of 1 facility".to_owned(),
            Some(count) => format!(" of {count} facilities"),
        };
        format!("{} of observations{facilities}", counted(self.pairs as usize, "pair"))
    }

    fn where_events_go(&self) -> Vec<String> {
        let state = self.model.states().last().map_or_else(String::new, |state| key(state));
        let unused =
            (1..).map(|length| "D".repeat(length)).find(|name| !self.model.states().contains(name));
        let named = self.model.events().first();
        let event = key(named.or(unused.as_ref()).map_or("D", |name| name));
        let mut lines = vec![
            String::new(),
            "NOT YET A MODEL TO DECIDE BY. The records hold no events, so as it stands it says never to inspect.".to_owned(),
            "To each row of [transitions], add that state's chance of an event in one period:".to_owned(),
            format!("    {state} = {{ ..., {event} = CHANCE }}"),
        ];
        if named.is_none() {
            lines.push(
                "At the end of the file, add what each event costs, in operating periods:"
                    .to_owned(),
            );
            lines.extend(["    [penalties]".to_owned(), format!("    {event} = PENALTY")]);
        }
        lines.push(
            "Then fit again with this file as --model. That makes room for the events in each row."
                .to_owned(),
        );
        lines
    }
}
