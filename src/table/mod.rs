//! Cells from tables as people save them: delimited text in any usual dialect, or a workbook.
//!
//! Bytes become text, and a workbook or a frame becomes text too. That is split into blocks of rows, by one
//! route. What the cells mean is for others to say.

mod blocks;
mod dates;
mod dialect;
mod finder;
mod frame;
mod masks;
mod names;
mod open;
mod options;
mod plain;
mod source;
mod split;
mod whole;
mod workbook;

pub(crate) use blocks::{Block, Record, Row};
pub(crate) use dates::DateForm;
pub use dates::DateOrder;
pub(crate) use dialect::SAMPLE;
pub(crate) use finder::RowFinder;
pub use frame::{Cells, Frame};
pub(crate) use names::{
    as_seen, find_name, folded, is_missing, is_r_name_for, is_same_name, whole_number,
    without_zero_decimals, words,
};
pub(crate) use open::Purpose;
pub use options::TableOptions;
pub(crate) use split::MAX_ROWS;
pub(crate) use whole::Table;
pub(crate) use workbook::{is_workbook, uncomputed_formula};
