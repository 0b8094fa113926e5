//! Tables as people save them: delimited text in any usual dialect, or a workbook.

mod dates;
mod grid;
mod numbers;
mod records;
mod words;
mod workbook;

use std::borrow::Cow;

pub use dates::DateOrder;
pub(crate) use dates::{DateFault, DateReader};
pub(crate) use grid::Grid;
use itertools::Itertools;
pub use numbers::DecimalMark;
pub(crate) use numbers::NumberReader;
pub(crate) use records::{Cells, Record, Records};

use super::{InputError, text};

/// How many rows are looked at to learn a table's conventions.
pub(crate) const SAMPLE: usize = 200;

/// What a table's own contents may not settle. The default settles nothing.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// The file's encoding, if it has no byte-order mark: a label such as `windows-1251`.
    pub encoding: Option<String>,
    /// Which sheet of a workbook to read. The default is the first with anything in it.
    pub sheet: Option<String>,
    /// What marks decimals, where a number such as `1,234` could be read either way.
    pub decimal: Option<DecimalMark>,
}

/// A table as delimited text. A workbook is turned into such text, with a line for each row.
pub(crate) struct Table<'a> {
    pub file: &'a str,
    pub text: Cow<'a, str>,
    pub delimiter: u8,
    /// Where the rows begin.
    start: usize,
    /// For a workbook, whether its dates count from 1904.
    epoch_1904: Option<bool>,
    pub numbers: NumberReader,
}

impl<'a> Table<'a> {
    pub fn open(
        file: &'a str,
        bytes: &'a [u8],
        options: &TableOptions,
        notes: &mut Vec<String>,
    ) -> Result<Self, InputError> {
        let (text, epoch_1904) = if is_workbook(bytes) {
            let (text, epoch_1904) =
                workbook::to_text(file, bytes, options.sheet.as_deref(), notes)?;
            (Cow::Owned(text), Some(epoch_1904))
        } else {
            (text::decode(file, bytes, options.encoding.as_deref(), notes)?, None)
        };
        if text.len() > u32::MAX as usize {
            return Err(InputError::new(file, "has more than 4 GB of text", "split it"));
        }
        // Excel's own way to name a delimiter.
        let (delimiter, start) = match text.as_bytes() {
            _ if epoch_1904.is_some() => (b',', 0),
            [
                b's',
                b'e',
                b'p',
                b'=',
                delimiter @ (b',' | b';' | b'\t' | b'|'),
                b'\r' | b'\n',
                ..,
            ] => (*delimiter, 5),
            _ => (likeliest_delimiter(&text), 0),
        };
        let sample = Records::new(&text, start, delimiter)
            .take(SAMPLE)
            .map_while(Result::ok)
            .flat_map(|record| record.cells);
        let numbers = NumberReader::new(sample, delimiter, options.decimal);
        let table = Self { file, text, delimiter, start, epoch_1904, numbers };
        if table.records().next().is_none() {
            return Err(InputError::new(
                file,
                "is empty",
                "check that it is the right file, and that it was saved",
            ));
        }
        Ok(table)
    }

    /// The rows that are not empty.
    pub fn records(&self) -> Records<'_> {
        self.records_from(self.start)
    }

    pub fn records_from(&self, offset: usize) -> Records<'_> {
        Records::new(&self.text, offset, self.delimiter)
    }

    /// A workbook does not record the blank cells that end a row. In text, they are missing.
    pub fn is_workbook(&self) -> bool {
        self.epoch_1904.is_some()
    }

    pub fn dates(&self, order: Option<DateOrder>) -> DateReader {
        DateReader { order, epoch_1904: self.epoch_1904 == Some(true) }
    }

    /// An error about the row that starts at `offset`.
    pub fn error(
        &self,
        offset: usize,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> InputError {
        InputError::new(self.file, cause, remedy).on_row(&self.text, offset)
    }

    pub fn unclosed_quote(&self, offset: usize) -> InputError {
        self.error(
            offset,
            "a quote that opens in this row is not closed at the end of a cell",
            "close it, and double any quote inside the cell",
        )
    }
}

/// Whether the bytes are those of an Excel file, new or old.
pub(crate) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(workbook::OLD_EXCEL)
}

/// A heading with nothing left of its case, spacing or punctuation.
pub(crate) fn folded(heading: &str) -> String {
    heading.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// The position of `name`, or else of the only name that differs from it just in case or spacing.
pub(crate) fn find_name<T: AsRef<str>>(names: &[T], name: &str) -> Option<usize> {
    names.iter().position(|known| known.as_ref() == name).or_else(|| {
        let loosely = |text: &str| text.split_whitespace().join("").to_lowercase();
        let name = loosely(name);
        names.iter().positions(|known| loosely(known.as_ref()) == name).exactly_one().ok()
    })
}

/// The delimiter that gives the most rows of one width. A comma loses ties, as it also marks decimals.
fn likeliest_delimiter(text: &str) -> u8 {
    let sample = &text
        [..(0..=text.len().min(1 << 20)).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0)];
    let regularity = |&delimiter: &u8| {
        let widths = Records::new(sample, 0, delimiter)
            .take(SAMPLE)
            .map_while(Result::ok)
            .map(|record| record.cells.len());
        widths.filter(|&width| width > 1).counts().into_values().max()
    };
    [b',', b'|', b';', b'\t']
        .into_iter()
        .filter(|delimiter| regularity(delimiter).is_some())
        .max_by_key(regularity)
        .unwrap_or(b',')
}
