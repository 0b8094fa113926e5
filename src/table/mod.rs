//! Cells from tables as people save them: delimited text in any usual dialect, or a workbook.
//!
//! Bytes become text, and a workbook becomes text too. That is split into blocks of rows, by one
//! route. What the cells mean is for others to say.

mod blocks;
mod dates;
mod dialect;
mod names;
mod source;
mod split;
mod workbook;

use std::path::Path;

pub(crate) use blocks::{Block, Record, Row};
pub use dates::DateOrder;
pub(crate) use dialect::SAMPLE;
pub(crate) use names::{find_name, folded, is_same_name};
pub(crate) use split::MAX_ROWS;
pub(crate) use workbook::is_workbook;

use self::blocks::Blocks;
use self::dates::DateReader;
use self::source::{MAX_BYTES, Source};
use self::split::Dialect;
use crate::input::{InputError, Loaded, Notes, text};
use crate::problem::ErrorKind::{Empty, Encoding, TooLarge};
use crate::scalar::{DecimalMark, NumberReader};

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

/// A table, whose rows can be gone through any number of times.
pub(crate) struct Table<'a> {
    source: Source<'a>,
    dialect: Dialect,
    /// Where the rows begin.
    start: usize,
    /// For a workbook, whether its dates count from 1904.
    epoch_1904: Option<bool>,
    pub numbers: NumberReader,
}

/// Gives a file's table to `interpret`. A large file of UTF-8 is never held whole.
pub(crate) fn read_file<T>(
    path: &Path,
    options: &TableOptions,
    interpret: impl Fn(&Table, &mut Notes) -> Result<T, InputError>,
) -> Result<Loaded<T>, InputError> {
    let name = path.display().to_string();
    if let Some(source) = Source::large_file(path).filter(|_| options.encoding.is_none()) {
        match Table::new(source, None, options).give_to(&interpret, Notes::default()) {
            // It only began as UTF-8.
            Err(error) if error.kind() == Encoding => {}
            outcome => return outcome.map_err(|error| error.in_file(&name)),
        }
    }
    read_bytes(&name, &text::read_bytes(path, MAX_BYTES)?, options, interpret)
}

/// The same for the contents of a file, which errors call `name`.
pub(crate) fn read_bytes<T>(
    name: &str,
    bytes: &[u8],
    options: &TableOptions,
    interpret: impl Fn(&Table, &mut Notes) -> Result<T, InputError>,
) -> Result<Loaded<T>, InputError> {
    let read = || {
        let mut notes = Notes::default();
        let (text, epoch_1904) = if is_workbook(bytes) {
            let (text, epoch_1904) =
                workbook::to_text(name, bytes, options.sheet.as_deref(), &mut notes)?;
            (text.into(), Some(epoch_1904))
        } else {
            (text::decode(name, bytes, options.encoding.as_deref(), &mut notes)?, None)
        };
        if text.len() > u32::MAX as usize {
            return Err(TooLarge.because("has more than 4 GB of text", "split it").into());
        }
        Table::new(Source::Held(&text), epoch_1904, options).give_to(&interpret, notes)
    };
    read().map_err(|error| error.in_file(name))
}

impl<'a> Table<'a> {
    fn new(source: Source<'a>, epoch_1904: Option<bool>, options: &TableOptions) -> Self {
        let (dialect, start) = if epoch_1904.is_some() {
            (workbook::DIALECT, 0)
        } else {
            dialect::detect(source.head())
        };
        let sample = dialect::sample(&source.head()[start..], dialect);
        let cells = sample.iter().flat_map(|record| &record.cells).map(String::as_str);
        let numbers = NumberReader::new(cells, dialect.delimiter, options.decimal);
        Self { source, dialect, start, epoch_1904, numbers }
    }

    fn give_to<T>(
        &self,
        interpret: impl Fn(&Self, &mut Notes) -> Result<T, InputError>,
        mut notes: Notes,
    ) -> Result<Loaded<T>, InputError> {
        if self.records().next().is_none() {
            let remedy = "check that it is the right file, and that it was saved";
            return Err(Empty.because("is empty", remedy).into());
        }
        let content = interpret(self, &mut notes);
        Ok(notes.on(content.map_err(|error| error.showing_row(|offset| self.line_at(offset)))?))
    }

    /// The rows that are not empty, for a reader that needs only a few.
    pub fn records(&self) -> impl Iterator<Item = Result<Record, InputError>> {
        self.records_from(self.start)
    }

    pub fn records_from(&self, offset: usize) -> impl Iterator<Item = Result<Record, InputError>> {
        self.blocks_from(offset).records()
    }

    /// The text from the row that starts at `offset` on.
    pub fn blocks_from(&self, offset: usize) -> Blocks<'_> {
        Blocks::new(&self.source, offset, self.dialect)
    }

    /// The number of the line that starts at `offset`, and how it begins.
    pub fn line_at(&self, offset: usize) -> (usize, String) {
        self.source.line_at(offset, self.dialect.line_end)
    }

    /// A workbook does not record the blank cells that end a row. In text, they are missing.
    pub fn is_workbook(&self) -> bool {
        self.epoch_1904.is_some()
    }

    pub fn dates(&self) -> DateReader {
        DateReader { epoch_1904: self.epoch_1904 == Some(true) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::MANY_PLACES;

    /// Whether the file was streamed, and the places that its last row's cells have as short decimals.
    fn shortcuts(text: &[u8]) -> (bool, Vec<u8>) {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let look = |table: &Table, _: &mut Notes| {
            let block = table.blocks_from(0).last().unwrap()?;
            let row = block.rows().last().unwrap();
            let words: Vec<_> = (0..row.width()).map(|column| row.short_cell(column)).collect();
            Ok((matches!(table.source, Source::InFile(..)), table.numbers.short_column(&words).1))
        };
        read_file(file.path(), &TableOptions::default(), look).unwrap().content
    }

    #[test]
    fn a_large_file_is_streamed_and_its_decimals_are_short_quoted_or_not() {
        for line_end in ["\n", "\r\n"] {
            let text = format!("\"a, b\",0.125,\"14.5\",0.1234567,7{line_end}").repeat(50_000);
            let places = vec![MANY_PLACES, 3, 1, MANY_PLACES, 0];
            assert_eq!(shortcuts(text.as_bytes()), (true, places.clone()));
            let not_utf8 = [text.as_bytes(), b"\xe9,1\n", text.as_bytes()].concat();
            assert_eq!(shortcuts(&not_utf8), (false, places));
        }
    }
}
