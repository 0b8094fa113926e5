//! Telling the user which of a model's keys an answer leaves out.

use itertools::Itertools;

use super::Model;
use crate::diagnostics::{Note, NoteKind, listed, say, setting};

/// The paper's question, as one command or another asks it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Asked {
    /// When to inspect, from the model's start.
    FromTheStart,
    /// When to inspect next, from where the last visit left a facility.
    AfterAVisit,
    /// What the chances are, and when to inspect by them.
    OfRecords,
}

impl Model {
    /// What an answer about one inspection must say of the keys that it does not use.
    pub(crate) fn left_out(&self, asked: Asked) -> Vec<Note> {
        let in_groups = self.applied_groups().filter(|_| asked == Asked::AfterAVisit);
        let in_groups = in_groups.flat_map(|group| group.visits.keys());
        let mut keys = self.visit_keys().into_iter().chain(in_groups).unique().collect_vec();
        let after = keys.iter().position(|&key| key == "after").map(|at| keys.remove(at));
        let of_after = after.map(|_| note_on_after(asked));
        // A fit gives no period where there is no risk.
        let has_answer = asked != Asked::OfRecords || self.has_risk();
        let of_costs = (has_answer && !keys.is_empty()).then(|| self.warning_on(&keys, asked));
        let of_groups = self.groups_left_out().filter(|_| asked == Asked::FromTheStart);
        of_after.into_iter().chain(of_costs).chain(of_groups).collect()
    }

    /// What an answer must say if it does not apply the model's groups.
    pub(crate) fn groups_left_out(&self) -> Option<Note> {
        self.has_groups().then(|| {
            let groups = listed(self.groups());
            let doubt = format!("the model's own numbers were used, and no group's ({groups}); ");
            Note::warning(NoteKind::LeftOut, say!(doubt, setting("group"), " picks one"))
        })
    }

    /// The warnings that go with the model into another tool's language.
    pub(crate) fn exported_warnings(&self) -> impl Iterator<Item = String> {
        let left_out = self.left_out(Asked::FromTheStart).into_iter().filter(Note::is_warning);
        self.repeated_warnings().chain(left_out.map(|note| note.message.to_string()))
    }

    fn warning_on(&self, keys: &[&str], asked: Asked) -> Note {
        let answer = if asked == Asked::OfRecords { "the fit's period" } else { "this answer" };
        let is_all_harm = self.has_harm() && !self.has_risk();
        let effect = if is_all_harm { ", so it sees nothing go wrong" } else { "" };
        let them = if keys.len() == 1 { "it" } else { "them" };
        let warning = format!(
            "{answer} is about one inspection, as in the paper, and leaves out the model's \
             {}{effect}; `policy` uses {them}, for visits that repeat",
            listed(keys)
        );
        Note::warning(NoteKind::LeftOut, warning)
    }
}

fn note_on_after(asked: Asked) -> Note {
    match asked {
        Asked::FromTheStart => Note::information(
            NoteKind::Model,
            "`after` plays no part here, since the run ends at the inspection; \
             `policy` and `rank` use it",
        ),
        Asked::AfterAVisit => Note::information(
            NoteKind::Model,
            "each facility starts from its last result's row of `after`",
        ),
        Asked::OfRecords => Note::information(
            NoteKind::Model,
            "each pair of visits begins from the first one's row of `after`",
        ),
    }
}
