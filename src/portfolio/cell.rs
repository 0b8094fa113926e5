//! What a cell of a list of facilities holds, before it is written as CSV or in a workbook.

use super::facility::Due;
use super::schedule::Schedule;

#[derive(Clone, Copy)]
pub(crate) enum Cell<'a> {
    Blank,
    /// It stays text, whatever it looks like.
    Text(&'a str),
    /// It is shown in full.
    Number(f64),
    /// It is shown to a few places.
    Score(f64),
    /// A year, month and day.
    Date((i16, i8, i8)),
}

impl Schedule {
    /// The headings of its sheet in a workbook.
    pub(crate) fn headings(&self) -> Vec<&str> {
        let all = ["rank", "facility", "name", "state", "elapsed", "score", "due_in", "due_date"];
        let own = all.into_iter().filter(|&heading| self.has_names() || heading != "name");
        own.chain(self.attributes().iter().map(String::as_str)).collect()
    }

    /// The cells under those, for each listed facility.
    pub(crate) fn cells(&self) -> impl Iterator<Item = Vec<Cell<'_>>> {
        (1u32..).zip(self.iter()).map(|(rank, site)| {
            let due_in = match site.due_in {
                Due::In(waits) => Cell::Number(waits as f64),
                Due::Never => Cell::Text("never"),
                Due::Undecided => Cell::Text("undecided"),
            };
            let mut cells = vec![Cell::Number(rank.into()), Cell::Text(site.facility)];
            cells.extend(self.has_names().then_some(Cell::Text(site.name)));
            cells.extend([
                Cell::Text(site.state),
                Cell::Number(site.elapsed as f64),
                Cell::Score(site.score),
                due_in,
                self.due_date(&site).map_or(Cell::Blank, Cell::Date),
            ]);
            cells.extend(self.attributes_at(rank as usize).iter().map(|text| Cell::Text(text)));
            cells
        })
    }
}
