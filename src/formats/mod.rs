//! Reading and writing files.

mod error;
mod inspections;
mod matrix;
mod options;
mod pomdp;
mod prism;
mod table;
mod text;
mod toml_reader;
mod toml_writer;

use std::path::Path;

pub use error::InputError;
pub use inspections::{Inspections, PeriodLength, PortfolioOptions, Tally, portfolio_from_bytes};
pub use options::ModelOptions;
pub use pomdp::to_pomdp;
pub use prism::to_prism;
pub use table::{DateOrder, DecimalMark, TableOptions};
pub use toml_writer::to_toml;

use crate::Model;

const MAX_MODEL_BYTES: u64 = 16 << 20;
const MAX_TABLE_BYTES: u64 = 2 << 30;

/// What was read from a file, and what its reader wants the user to know.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded<T> {
    /// What was read.
    pub content: T,
    /// Each way in which the file was interpreted or adjusted, as a sentence.
    pub notes: Vec<String>,
}

/// Reads a model from the text of a TOML file.
pub fn parse_model(text: &str) -> Result<Model, InputError> {
    Ok(model_from_bytes("model.toml", text.as_bytes(), &ModelOptions::default())?.content)
}

/// Reads a model file: TOML, or a matrix as delimited text or an xlsx workbook.
pub fn read_model(path: &Path, options: &ModelOptions) -> Result<Loaded<Model>, InputError> {
    model_from_bytes(
        &path.display().to_string(),
        &text::read_bytes(path, MAX_MODEL_BYTES)?,
        options,
    )
}

/// Reads a model from the contents of a file, which errors call `name`.
///
/// The name's extension says whether it is TOML or a matrix. Failing that, the contents do.
pub fn model_from_bytes(
    name: &str,
    bytes: &[u8],
    options: &ModelOptions,
) -> Result<Loaded<Model>, InputError> {
    let extension =
        Path::new(name).extension().map(|extension| extension.to_string_lossy().to_lowercase());
    let mut notes = Vec::new();
    if !table::is_workbook(bytes) && !matches!(extension.as_deref(), Some("csv" | "tsv" | "xlsx")) {
        let text = text::decode(name, bytes, options.table.encoding.as_deref(), &mut notes)?;
        if extension.as_deref() == Some("toml")
            || text.contains("transitions") && text.contains('=')
        {
            if options.transpose {
                return Err(InputError::new(name, "is not a matrix file", "leave out --transpose"));
            }
            return Ok(Loaded {
                content: toml_reader::read(name, &text, options, &mut notes)?,
                notes,
            });
        }
        notes.clear();
    }
    let table = table::Table::open(name, bytes, &options.table, &mut notes)?;
    Ok(Loaded { content: matrix::read(&table, options, &mut notes)?, notes })
}

/// Reads a table of inspections or facilities: delimited text, or an xlsx workbook.
pub fn read_portfolio(
    path: &Path,
    model: &Model,
    options: &PortfolioOptions,
) -> Result<Loaded<Inspections>, InputError> {
    let whole = || {
        portfolio_from_bytes(
            &path.display().to_string(),
            &text::read_bytes(path, MAX_TABLE_BYTES)?,
            model,
            options,
        )
    };
    inspections::read_clean_file(path, model, options).map_or_else(whole, Ok)
}

/// Reads the text of a certificate, for [`check`](crate::check::check).
pub fn read_certificate(path: &Path) -> Result<Loaded<String>, InputError> {
    let (bytes, mut notes) =
        (text::read_bytes(path, crate::check::format::MAX_BYTES as u64)?, Vec::new());
    let content = text::decode(&path.display().to_string(), &bytes, None, &mut notes)?.into_owned();
    Ok(Loaded { content, notes })
}
