//! The sites of a register for which the table has no state.

use itertools::Itertools;

use super::members::Portfolio;
use super::options::Task;
use super::part::Part;
use crate::diagnostics::{NoteKind, Notes, counted, listed};
use crate::history::Sites;

/// A plan gains those that no row stands for, and a ranking says that it lacks them.
///
/// `registered` has a row for each site, in order.
pub(super) fn admit(
    portfolio: &mut Portfolio,
    mut registered: Vec<Part>,
    sites: &Sites,
    task: Task,
    notes: &mut Notes,
) {
    let mut is_new = vec![true; sites.len()];
    for part in &portfolio.parts {
        part.kept().for_each(|row| is_new[part.sites[row] as usize] = false);
    }
    let new = is_new.iter().positions(|&is_new| is_new).collect_vec();
    if new.is_empty() {
        return;
    }
    let count = counted(new.len(), "site");
    let names = listed(new.into_iter().map(|site| sites.identifier(site)));
    if task == Task::Rank {
        let doubt = format!(
            "left out {count} of the register, with no state to be ranked from: {names}; \
             `plan` takes such sites"
        );
        return notes.warn(NoteKind::Rows, doubt);
    }
    let note = format!(
        "the register has {count} with no visit yet: {names}; \
         each is at the model's start, and is due now"
    );
    notes.tell(NoteKind::Rows, note);
    let labels = registered.iter_mut().flat_map(|part| &mut part.labels);
    for (label, is_new) in labels.zip(is_new) {
        label.kept = is_new;
    }
    portfolio.parts.extend(registered);
}
