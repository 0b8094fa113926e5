//! Whether two columns say the same, in all the rows that have both.

use std::borrow::Cow;

use foldhash::HashMap;

use super::header::Header;
use crate::table::{Row, Table};

/// Two columns that could fill one role.
#[derive(Clone, Copy)]
pub(super) struct ColumnPair<'a> {
    pub table: &'a Table<'a>,
    pub header: &'a Header,
    pub columns: [usize; 2],
}

impl ColumnPair<'_> {
    /// Whether the test holds of some row. A row that cannot be read is for the reader to refuse.
    pub fn any(self, mut test: impl FnMut(Row) -> bool) -> bool {
        let blocks = self.table.blocks_with(self.header.record.end, &self.columns);
        let has_both = |row: &Row| self.columns.iter().all(|&column| !row.cell(column).is_empty());
        blocks.map_while(Result::ok).any(|block| block.rows().filter(has_both).any(&mut test))
    }

    /// Whether two rows have one value in either column, and two in the other. `key` gives what
    /// is the same in all the spellings of a value.
    pub fn groups_rows_differently(self, key: fn(&str) -> Cow<str>) -> bool {
        let mut partners: [HashMap<String, String>; 2] = Default::default();
        self.any(|row| {
            let [one, other] = self.columns.map(|column| key(row.cell(column)));
            has_another_partner(&mut partners[0], &one, &other)
                || has_another_partner(&mut partners[1], &other, &one)
        })
    }
}

/// Records a value's partner, unless it already has one.
fn has_another_partner(partners: &mut HashMap<String, String>, value: &str, partner: &str) -> bool {
    if let Some(known) = partners.get(value) {
        return known != partner;
    }
    partners.insert(value.to_owned(), partner.to_owned());
    false
}
