//! The forms in which a list of facilities is saved.

use std::path::Path;

use super::error::{Error, Result};

#[derive(Clone, Copy)]
pub enum ListFormat {
    Csv,
    Workbook,
    Page,
}

impl ListFormat {
    /// The one that a file's name ends in. `list` is what an error calls its contents, such as "a plan".
    pub fn of(path: &Path, list: &str) -> Result<Self> {
        let ending = path.extension().map(|ending| ending.to_string_lossy().to_lowercase());
        match ending.as_deref() {
            Some("csv") | None => Ok(Self::Csv),
            Some("xlsx") => Ok(Self::Workbook),
            Some("html" | "htm") => Ok(Self::Page),
            Some(other) => Err(Error::bad_request(
                format!("{}: {list} is not written as .{other}", path.display()),
                "end its name in .csv, .xlsx or .html",
            )),
        }
    }
}
