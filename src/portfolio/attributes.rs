//! The columns of a register that are carried to the output.

use std::collections::HashSet;

use itertools::Itertools;

use crate::diagnostics::{NoteKind, Notes, listed, quoted, shortlist};
use crate::history::Sites;

/// The columns of a plan and of a schedule, in any of their forms.
const TAKEN: [&str; 16] = [
    "rank", "facility", "name", "state", "elapsed", "period", "date", "reason", "deadline", "late",
    "priority", "effort", "score", "status", "due_in", "due_date",
];

#[derive(Debug, Default)]
pub(super) struct Attributes {
    /// No two are alike, and none is like a column of the output's own.
    pub headings: Vec<String>,
    /// Each site's cell under each.
    pub cells: Vec<Vec<String>>,
}

impl Attributes {
    /// Every column with something in it, but for identifiers, names and `own_numbers`.
    pub fn of(sites: &Sites, own_numbers: &[usize], notes: &mut Notes) -> Self {
        let header = &sites.register.header.record;
        let rows = &sites.register.rows;
        let is_carried = |&column: &usize| {
            let is_filled =
                [header].into_iter().chain(rows).any(|row| !row.cell(column).is_empty());
            is_filled && !sites.has_role(column) && !own_numbers.contains(&column)
        };
        let columns = (0..header.cells.len()).filter(is_carried).collect_vec();
        let written = columns.iter().map(|&column| (column, header.cell(column))).collect_vec();
        let headings = distinct_headings(&written);
        tell(&written, &headings, notes);
        let cells = rows.iter().map(|row| columns.iter().map(|&at| row.cell(at).into()).collect());
        Self { headings, cells: cells.collect() }
    }
}

/// Case is ignored, as many programs that take the output ignore it.
fn distinct_headings(written: &[(usize, &str)]) -> Vec<String> {
    let mut used: HashSet<String> = TAKEN.map(str::to_owned).into();
    // Those that can stay are settled first, so that no new heading displaces one of them.
    let stays =
        |&(_, heading): &(usize, &str)| !heading.is_empty() && used.insert(heading.to_lowercase());
    let staying = written.iter().map(stays).collect_vec();
    let mut headings = Vec::new();
    for (&(column, heading), stays) in written.iter().zip(staying) {
        headings.push(if stays { heading.to_owned() } else { renamed(column, heading, &mut used) });
    }
    headings
}

fn renamed(column: usize, heading: &str, used: &mut HashSet<String>) -> String {
    let stem = match heading.to_lowercase().as_str() {
        "" => format!("column_{}", column + 1),
        lowercase if TAKEN.contains(&lowercase) => format!("site_{heading}"),
        _ => heading.to_owned(),
    };
    let mut name = stem.clone();
    let mut count = 1;
    while !used.insert(name.to_lowercase()) {
        count += 1;
        name = format!("{stem}_{count}");
    }
    name
}

fn tell(written: &[(usize, &str)], headings: &[String], notes: &mut Notes) {
    if headings.is_empty() {
        return;
    }
    let mut note = format!("the register's other columns are carried along: {}", listed(headings));
    let changed = written.iter().zip(headings).filter(|((_, old), new)| old != new);
    let changes = changed.map(|((at, _), new)| format!("column {} is {}", at + 1, quoted(new)));
    let changes = changes.collect_vec();
    if !changes.is_empty() {
        note += &format!("; so that each has a heading of its own, {}", shortlist(changes));
    }
    notes.tell(NoteKind::Columns, note);
}
