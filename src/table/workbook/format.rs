//! What the reader of each format provides.

use super::parsed::Parsed;
use super::sheet::Sheet;

/// A workbook in one of the formats.
pub(super) trait Workbook {
    fn sheets(&self) -> &[calamine::Sheet];
    fn read(&mut self, sheet: &str) -> Parsed<Sheet>;
}
