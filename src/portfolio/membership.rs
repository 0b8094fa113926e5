//! Which of the model's groups each row of a part is in.

use std::collections::BTreeMap;

use indexmap::IndexSet;

/// A group, counting from 1 in the model's order. 0 stands for the model's own numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Group(u16);

/// It is empty where no groups are applied, and every row then has the model's own numbers.
#[derive(Debug, Default)]
pub(super) struct Membership {
    /// The distinct cells that the rows have in the column of groups.
    pub values: Vec<String>,
    /// The group that each of those names.
    pub groups: Vec<Group>,
    /// Each row's place among them.
    rows: Vec<u16>,
    /// Each group that has any rows, with those in order.
    pub members: Vec<(Group, Vec<u16>)>,
}

impl Group {
    pub const NONE: Self = Self(0);

    /// The one at a position among the model's groups, or none.
    pub fn at(position: Option<usize>) -> Self {
        Self(position.map_or(0, |position| position as u16 + 1))
    }

    #[inline(always)]
    pub fn position(self) -> Option<usize> {
        self.number().checked_sub(1)
    }

    #[inline(always)]
    pub fn number(self) -> usize {
        self.0.into()
    }
}

impl Membership {
    /// There is a cell for each row, and `find` is asked once about each spelling.
    pub fn new<'a>(cells: impl Iterator<Item = &'a str>, find: impl Fn(&str) -> Group) -> Self {
        let mut values = IndexSet::<_, foldhash::fast::RandomState>::default();
        let rows: Vec<u16> = cells.map(|cell| values.insert_full(cell).0 as u16).collect();
        let groups: Vec<Group> = values.iter().map(|value| find(value)).collect();
        let mut members = BTreeMap::<Group, Vec<u16>>::new();
        for (row, &value) in rows.iter().enumerate() {
            members.entry(groups[usize::from(value)]).or_default().push(row as u16);
        }
        let values = values.into_iter().map(str::to_owned).collect();
        Self { values, groups, rows, members: members.into_iter().collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    #[inline(always)]
    pub fn group(&self, row: usize) -> Group {
        self.rows.get(row).map_or(Group::NONE, |&value| self.groups[usize::from(value)])
    }

    /// The place of a row's cell among the values, and in what [`Self::for_each_value`] gives.
    #[inline(always)]
    pub fn value(&self, row: usize) -> usize {
        self.rows.get(row).map_or(0, |&value| value.into())
    }

    /// What is made of each value's group.
    pub fn for_each_value<T>(&self, make: impl Fn(Group) -> T) -> Vec<T> {
        let groups = if self.is_empty() { &[Group::NONE] } else { &self.groups[..] };
        groups.iter().copied().map(make).collect()
    }
}

/// The items of some rows. A column that is empty stays so.
pub(super) fn select<T: Copy>(column: &[T], rows: &[u16]) -> Vec<T> {
    if column.is_empty() {
        return Vec::new();
    }
    rows.iter().map(|&row| column[usize::from(row)]).collect()
}
