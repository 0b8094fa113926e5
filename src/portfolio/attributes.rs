//! The columns that are carried to the output: each facility's group, and those of a register.

use std::collections::HashSet;

use itertools::Itertools;

use super::part::Part;
use crate::Model;
use crate::diagnostics::{NoteKind, Notes, listed, quoted, shortlist};
use crate::history::Sites;

/// The columns of a plan and of a schedule, in any of their forms.
const TAKEN: [&str; 16] = [
    "rank", "facility", "name", "state", "elapsed", "period", "date", "reason", "deadline", "late",
    "priority", "effort", "score", "status", "due_in", "due_date",
];
/// The heading of the group whose numbers a facility has.
const GROUP: &str = "group";

#[derive(Debug, Default)]
pub(super) struct Attributes {
    /// No two are alike, and none is like a column of the output's own.
    pub headings: Vec<String>,
    /// Each site's cell under each. With no register, each group's, by its number.
    cells: Vec<Vec<String>>,
}

impl Attributes {
    /// Every column with something in it, but for identifiers, names and `own_numbers`.
    pub fn of(sites: &Sites, own_numbers: &[usize], has_groups: bool, notes: &mut Notes) -> Self {
        let header = &sites.register.header.record;
        let rows = &sites.register.rows;
        let is_carried = |&column: &usize| {
            let is_filled =
                [header].into_iter().chain(rows).any(|row| !row.cell(column).is_empty());
            is_filled && !sites.has_role(column) && !own_numbers.contains(&column)
        };
        let columns = (0..header.cells.len()).filter(is_carried).collect_vec();
        let written = columns.iter().map(|&column| (column, header.cell(column))).collect_vec();
        let taken = TAKEN.into_iter().chain(has_groups.then_some(GROUP)).collect_vec();
        let headings = distinct_headings(&written, &taken);
        tell(&written, &headings, notes);
        let cells = rows.iter().map(|row| columns.iter().map(|&at| row.cell(at).into()).collect());
        Self { headings, cells: cells.collect() }
    }

    /// Puts first a column that names each facility's group, and is blank if it is in none.
    pub fn add_groups(&mut self, model: &Model, parts: &[Part]) {
        let names = [""].into_iter().chain(model.groups()).collect_vec();
        self.headings.insert(0, GROUP.to_owned());
        if self.cells.is_empty() {
            self.cells = names.into_iter().map(|name| vec![name.to_owned()]).collect();
            return;
        }
        self.cells.iter_mut().for_each(|cells| cells.insert(0, String::new()));
        for part in parts {
            for row in part.kept() {
                let name = names[part.membership.group(row).number()];
                name.clone_into(&mut self.cells[part.sites[row] as usize][0]);
            }
        }
    }

    pub fn of_row(&self, part: &Part, row: usize) -> &[String] {
        let site = part.sites.get(row).map(|&site| site as usize);
        let at = site.unwrap_or_else(|| part.membership.group(row).number());
        self.cells.get(at).map_or(&[], Vec::as_slice)
    }
}

/// Case is ignored, as many programs that take the output ignore it.
fn distinct_headings(written: &[(usize, &str)], taken: &[&str]) -> Vec<String> {
    let mut used: HashSet<String> = taken.iter().map(|&heading| heading.to_owned()).collect();
    // Those that can stay are settled first, so that no new heading displaces one of them.
    let stays =
        |&(_, heading): &(usize, &str)| !heading.is_empty() && used.insert(heading.to_lowercase());
    let staying = written.iter().map(stays).collect_vec();
    let mut headings = Vec::new();
    for (&(column, heading), stays) in written.iter().zip(staying) {
        headings.push(if stays {
            heading.to_owned()
        } else {
            renamed(column, heading, taken, &mut used)
        });
    }
    headings
}

fn renamed(column: usize, heading: &str, taken: &[&str], used: &mut HashSet<String>) -> String {
    let stem = match heading.to_lowercase().as_str() {
        "" => format!("column_{}", column + 1),
        lowercase if taken.contains(&lowercase) => format!("site_{heading}"),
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
