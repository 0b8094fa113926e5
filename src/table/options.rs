//! How to read a table.

use crate::scalar::DecimalMark;

/// What a table's own contents may not settle. The default settles nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The file's encoding, if it has no byte-order mark: a label such as `windows-1251`.
    pub encoding: Option<String>,
    /// Which sheet of a workbook to read. The default is the first that fits.
    pub sheet: Option<String>,
    /// What marks decimals, where a number such as `1,234` could be read either way.
    pub decimal: Option<DecimalMark>,
}
