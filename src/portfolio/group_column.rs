//! The column that gives each facility's group: in the table, in the register, or in both.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use itertools::Itertools;

use super::members::Portfolio;
use super::membership::{Group, Membership};
use super::part::Part;
use crate::Model;
use crate::diagnostics::ErrorKind::UnknownName;
use crate::diagnostics::{NoteKind, Notes, Problem, counted_as, interrupt, quoted};
use crate::diagnostics::{say, setting, shortlist};
use crate::history::{Header, Register, RowReader};
use crate::input::InputError;
use crate::table::{Row, find_name, folded};

pub(super) struct GroupColumn<'a> {
    heading: &'a str,
    names: Vec<&'a str>,
    pub in_table: Option<usize>,
    pub in_register: Option<usize>,
    register: Option<&'a Register>,
}

impl<'a> GroupColumn<'a> {
    /// There is none unless the model names one.
    pub fn find(
        rows: &RowReader<'a>,
        model: &'a Model,
        notes: &mut Notes,
    ) -> Result<Option<Self>, InputError> {
        let Some(heading) = model.group_by() else {
            notes.extend(model.groups_left_out());
            return Ok(None);
        };
        let in_table = headed(&rows.header, heading)?;
        let register = rows.sites.as_ref().map(|sites| sites.register);
        let in_register = match register {
            Some(it) => headed(&it.header, heading).map_err(|error| it.locate(error))?,
            None => None,
        };
        if in_table.is_none() && in_register.is_none() {
            return Err(rows.header.error(missing(heading)));
        }
        if in_table.is_some() && in_register.is_some() {
            let both = format!("both files have {}", quoted(heading));
            notes.tell(NoteKind::Columns, both + "; the register wins, where it is not blank");
        }
        let names = model.groups().collect();
        Ok(Some(Self { heading, names, in_table, in_register, register }))
    }

    /// The groups of a part, whose `rows` in the table are none if it is made from the register.
    pub fn read(&self, part: &Part, rows: &[Row]) -> Membership {
        let cells = (0..part.labels.len()).map(|row| {
            let in_table = || Some(rows.get(row)?.cell(self.in_table?));
            self.registered(part, row).or_else(in_table).unwrap_or_default()
        });
        Membership::new(cells, |cell| {
            interrupt::poll();
            Group::at(find_name(&self.names, cell))
        })
    }

    fn registered(&self, part: &Part, row: usize) -> Option<&'a str> {
        let column = self.in_register?;
        let cell = self.register?.rows[part.sites[row] as usize].cell(column);
        (!cell.is_empty()).then_some(cell)
    }

    /// Tells how many facilities are in each group, and in none.
    pub fn tell(&self, portfolio: &mut Portfolio, notes: &mut Notes) {
        let mut in_groups = BTreeMap::<usize, usize>::new();
        let mut others = BTreeMap::<&str, usize>::new();
        for (value, group, count) in portfolio.parts.iter().flat_map(kept_by_value) {
            match group.position() {
                Some(position) => *in_groups.entry(position).or_default() += count,
                None => *others.entry(value).or_default() += count,
            }
        }
        let heading = quoted(self.heading);
        let of_others = (!others.is_empty()).then(|| in_no_group(&heading, others));
        if in_groups.is_empty() {
            let groups = shortlist(self.names.iter().map(|name| quoted(name)).collect());
            let doubt = of_others.unwrap_or_default();
            return notes.warn(NoteKind::Model, format!("{doubt}; no facility is in {groups}"));
        }
        let sizes =
            in_groups.iter().map(|(&at, count)| format!("{count} in {}", quoted(self.names[at])));
        let sizes = shortlist(sizes.collect());
        let of_groups = format!("facilities have their group's numbers, by {heading}: {sizes}");
        for sentence in [of_groups].into_iter().chain(of_others) {
            notes.tell(NoteKind::Model, &sentence);
            portfolio.own_numbers.push(sentence);
        }
    }
}

fn headed(header: &Header, heading: &str) -> Result<Option<usize>, InputError> {
    let exact = header.record.cells.iter().positions(|cell| cell == heading).exactly_one();
    let fold = folded(heading);
    match exact {
        Ok(column) => Ok(Some(column)),
        // Such a heading would match any that is blank.
        Err(_) if fold.is_empty() => Ok(None),
        Err(_) => header.headed(&fold),
    }
}

fn missing(heading: &str) -> Box<Problem> {
    let cause = format!("there is no column {}, which is the model's `group_by`", quoted(heading));
    let in_register = say!("give it in a register with ", setting("sites"));
    let remedy =
        say!("add it, ", in_register, ", or pick one group for all with ", setting("group"));
    UnknownName.because(cause, remedy)
}

/// Each value that some of a part's facilities have, with its group and their count.
fn kept_by_value(part: &Part) -> impl Iterator<Item = (&str, Group, usize)> {
    let Membership { values, groups, .. } = &part.membership;
    let mut counts = vec![0; values.len()];
    part.kept().for_each(|row| counts[part.membership.value(row)] += 1);
    let all = itertools::izip!(values.iter().map(String::as_str), groups.iter().copied(), counts);
    all.filter(|&(.., count)| count > 0)
}

/// The commonest values come first.
fn in_no_group(heading: &str, counts: BTreeMap<&str, usize>) -> String {
    let total = counted_as(counts.values().sum(), "facility has", "facilities have");
    let values = counts.into_iter().sorted_by_key(|&(_, count)| Reverse(count));
    let values = values.map(|(value, count)| match value {
        "" => format!("{count} with a blank"),
        _ => format!("{count} with {}", quoted(value)),
    });
    let values = shortlist(values.collect());
    format!("{total} the model's own numbers, as {heading} names none of its groups: {values}")
}
