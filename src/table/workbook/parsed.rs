//! What every step of reading a workbook may give, and how much.

use std::error::Error;

/// The most that a workbook may unpack to, and the most text that a sheet may give.
pub(super) const MAX_BYTES: usize = 1 << 30;

/// What a library made of the file, or why it could not.
pub(super) type Parsed<T> = Result<T, Box<dyn Error + Send + Sync>>;
