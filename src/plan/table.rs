//! A plan as a table with a row for each facility, for CSV or a workbook.

use std::io::{self, Write};

use itertools::chain;

use super::answer::{Plan, PlannedFacility};
use crate::calendar::iso;
use crate::portfolio::{Cell, push_text_cell};

/// The plan's own columns. `name` is left out where there are no names.
const HEADINGS: [&str; 12] = [
    "rank", "facility", "name", "state", "elapsed", "period", "date", "reason", "deadline", "late",
    "priority", "effort",
];

impl Plan {
    /// Writes the facilities as CSV, in which a spreadsheet takes no name for a formula.
    pub fn write_csv(&self, out: &mut dyn Write) -> io::Result<()> {
        let headings = self.headings().map(Cell::Text).collect();
        let mut line = Vec::new();
        for cells in chain!([headings], self.rows()) {
            line.clear();
            cells.iter().try_for_each(|cell| push_cell(&mut line, cell))?;
            // Each cell was put after a comma.
            out.write_all(&line[1..])?;
            writeln!(out)?;
        }
        Ok(())
    }

    pub(crate) fn headings(&self) -> impl Iterator<Item = &str> {
        let own =
            HEADINGS.into_iter().filter(|&heading| self.roster.has_names || heading != "name");
        own.chain(self.attributes().iter().map(String::as_str))
    }

    pub(crate) fn rows(&self) -> impl Iterator<Item = Vec<Cell<'_>>> {
        (1..).zip(self.facilities()).map(|(rank, site)| self.row(rank, site))
    }

    fn row<'a>(&self, rank: usize, site: PlannedFacility<'a>) -> Vec<Cell<'a>> {
        let count =
            |count: Option<usize>| count.map_or(Cell::Blank, |count| Cell::Number(count as f64));
        let mut cells = vec![count(Some(rank)), Cell::Text(site.facility)];
        cells.extend(self.roster.has_names.then_some(Cell::Text(site.name)));
        cells.extend([
            site.state.map_or(Cell::Blank, Cell::Text),
            count(site.elapsed),
            count(site.period),
            self.date_of(&site).map_or(Cell::Blank, Cell::Date),
            site.reason.map_or(Cell::Blank, |reason| Cell::Text(reason.word())),
            count(site.deadline),
            if site.is_late { Cell::Text("late") } else { Cell::Blank },
            site.priority.map_or(Cell::Blank, Cell::Score),
            Cell::Number(site.effort),
        ]);
        cells.extend(site.attributes.iter().map(|text| Cell::Text(text)));
        cells
    }
}

fn push_cell(line: &mut Vec<u8>, cell: &Cell) -> io::Result<()> {
    match *cell {
        Cell::Blank => write!(line, ","),
        Cell::Text(text) => {
            push_text_cell(line, text);
            Ok(())
        }
        Cell::Number(number) => write!(line, ",{number}"),
        Cell::Score(score) => write!(line, ",{score:.6}"),
        Cell::Date(day) => write!(line, ",{}", iso(day)),
    }
}
