//! Excel's workbooks from before 2007.

use std::io::Cursor;

use calamine::{Data, Reader, Xls, XlsOptions};

use super::format::Workbook;
use super::parsed::Parsed;
use super::sheet::{Arrangement, MAX_HELD_CELLS, Sheet};

pub(super) fn open(bytes: &[u8]) -> Parsed<Xls<Cursor<&[u8]>>> {
    let mut options = XlsOptions::default();
    options.max_cells = MAX_HELD_CELLS;
    Ok(Xls::new_with_options(Cursor::new(bytes), options)?)
}

impl Workbook for Xls<Cursor<&[u8]>> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.sheets_metadata()
    }

    fn read(&mut self, name: &str) -> Parsed<Sheet> {
        let values = self.worksheet_range(name)?;
        let formulas = self.worksheet_formula(name)?;
        // A program that cannot compute a formula stores an empty text for it.
        let is_no_result =
            |value: &Data| *value == Data::Empty || *value == Data::String(String::new());
        let mut sheet = Sheet::of_ranges(&values, &formulas, is_no_result)?;
        sheet.epoch_1904 = self.has_1904_epoch();
        let merges = self.merge_cells_by_sheet_name(name)?;
        sheet.arranged(&Arrangement { merges, hidden_rows: Vec::new() })
    }
}
