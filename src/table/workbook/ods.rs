//! LibreOffice's workbooks.

use std::collections::HashMap;
use std::io::Cursor;

use calamine::{Data, Dimensions, Reader};

use super::archive::{Archive, Attributes, Tag};
use super::format::Workbook;
use super::parsed::{MAX_BYTES, Parsed};
use super::sheet::{Arrangement, MAX_HELD_CELLS, Sheet};

pub(super) const CONTENT: &str = "content.xml";

pub(super) struct Ods<'a> {
    cells: calamine::Ods<Cursor<&'a [u8]>>,
    arrangements: HashMap<String, Arrangement>,
}

/// A pass over the sheets. A row or a cell may stand for many, so it also counts what they come to.
#[derive(Default)]
struct SheetScan {
    arrangements: HashMap<String, Arrangement>,
    sheet: String,
    arrangement: Arrangement,
    /// The rows and the columns that the open elements stand for.
    rows: std::ops::Range<u32>,
    columns: std::ops::Range<u32>,
    is_filled: bool,
    /// The rows and the columns that this sheet's values reach.
    height: u32,
    width: u32,
    /// The cells of the earlier sheets.
    earlier_cells: u64,
    /// Where the last cell ended in the file.
    position: u64,
    /// The size of all the values.
    bytes: u64,
}

pub(super) fn open<'a>(bytes: &'a [u8], mut archive: Archive) -> Parsed<Ods<'a>> {
    let mut scan = SheetScan::default();
    archive.scan(CONTENT, |tag| scan.take(tag))?;
    Ok(Ods { cells: calamine::Ods::new(Cursor::new(bytes))?, arrangements: scan.arrangements })
}

impl Workbook for Ods<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.cells.sheets_metadata()
    }

    fn read(&mut self, name: &str) -> Parsed<Sheet> {
        let values = self.cells.worksheet_range(name)?;
        let formulas = self.cells.worksheet_formula(name)?;
        let sheet = Sheet::of_ranges(&values, &formulas, |value| *value == Data::Empty)?;
        sheet.arranged(&self.arrangements.remove(name).unwrap_or_default())
    }
}

impl SheetScan {
    fn take(&mut self, tag: Tag) -> Parsed<()> {
        match tag {
            Tag::Open("table", sheet) => self.open_sheet(sheet),
            Tag::Open("table-row", row) => self.open_row(row),
            Tag::Open("table-cell" | "covered-table-cell", cell) => self.open_cell(cell),
            Tag::Close("table-cell" | "covered-table-cell", end) => return self.close_cell(end),
            Tag::Close("table", _) => self.close_sheet(),
            _ => {}
        }
        Ok(())
    }

    fn open_sheet(&mut self, sheet: Attributes) {
        self.sheet = sheet.text("name");
        self.rows = 0..0;
    }

    fn close_sheet(&mut self) {
        self.earlier_cells = self.cells();
        self.height = 0;
        self.width = 0;
        let arrangement = std::mem::take(&mut self.arrangement);
        self.arrangements.insert(std::mem::take(&mut self.sheet), arrangement);
    }

    fn open_row(&mut self, row: Attributes) {
        self.rows = following(&self.rows, row.get("number-rows-repeated"));
        self.columns = 0..0;
        if matches!(row.text("visibility").as_str(), "collapse" | "filter") {
            self.arrangement.hidden_rows.push(self.rows.clone());
        }
    }

    fn open_cell(&mut self, cell: Attributes) {
        self.columns = following(&self.columns, cell.get("number-columns-repeated"));
        self.is_filled =
            ["value-type", "formula", "value"].iter().any(|name| !cell.text(name).is_empty());
        let start = (self.rows.start, self.columns.start);
        let further = |span: &str| cell.get(span).unwrap_or(1u32).saturating_sub(1);
        let end = (
            start.0.saturating_add(further("number-rows-spanned")),
            start.1.saturating_add(further("number-columns-spanned")),
        );
        if self.is_filled && end != start {
            self.arrangement.merges.push(Dimensions { start, end });
        }
    }

    fn close_cell(&mut self, position: u64) -> Parsed<()> {
        let size = position - std::mem::replace(&mut self.position, position);
        if self.is_filled {
            self.height = self.rows.end;
            self.width = self.width.max(self.columns.end);
            let copies = self.rows.len() as u64 * self.columns.len() as u64;
            self.bytes = self.bytes.saturating_add(size.saturating_mul(copies));
        }
        if self.cells() > MAX_HELD_CELLS as u64 || self.bytes > MAX_BYTES as u64 {
            return Err("it comes to more than 20 million cells, or 1 GB".into());
        }
        Ok(())
    }

    fn cells(&self) -> u64 {
        self.earlier_cells.saturating_add(u64::from(self.height) * u64::from(self.width))
    }
}

/// The rows or columns after `last` that an element stands for.
fn following(last: &std::ops::Range<u32>, repeats: Option<u64>) -> std::ops::Range<u32> {
    let repeats = repeats.unwrap_or(1).clamp(1, u32::MAX.into()) as u32;
    last.end..last.end.saturating_add(repeats)
}
