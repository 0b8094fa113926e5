//! Reading and writing files. Wherever a path is read, `-` stands for standard input.

mod foreign;
mod matrix;
mod options;
mod pomdp;
mod prism;
mod rounding;
mod sums;
mod toml_reader;

use std::path::Path;

pub use options::ModelOptions;
pub use pomdp::to_pomdp;
pub use prism::to_prism;

pub use crate::calendar::PeriodLength;
use crate::diagnostics::ErrorKind::Malformed;
pub use crate::diagnostics::Loaded;
use crate::diagnostics::{Notes, say, setting, switch};
pub use crate::history::Tally;
pub use crate::input::InputError;
use crate::input::text;
pub use crate::model::to_toml;
pub use crate::portfolio::read::{
    Inspections, PortfolioOptions, portfolio_from_bytes, read_portfolio,
};
pub use crate::scalar::DecimalMark;
pub use crate::table::{DateOrder, TableOptions};
use crate::table::{Purpose, Table};
use crate::{Model, table};

const MAX_MODEL_BYTES: u64 = 16 << 20;
const MAX_CERTIFICATE_BYTES: u64 = crate::check::format::MAX_BYTES as u64;

/// Reads a model from the text of a TOML file.
pub fn parse_model(text: &str) -> Result<Model, InputError> {
    Ok(model_from_bytes("model.toml", text.as_bytes(), &ModelOptions::default())?.content)
}

/// Reads a model file: TOML, or a matrix as delimited text or a workbook.
pub fn read_model(path: &Path, options: &ModelOptions) -> Result<Loaded<Model>, InputError> {
    model_from_bytes(&text::name_of(path), &text::read_bytes(path, MAX_MODEL_BYTES)?, options)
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
    if !table::is_workbook(bytes)
        && !matches!(extension.as_deref(), Some("csv" | "tsv" | "md" | "xlsx" | "xls" | "ods"))
    {
        let mut notes = Notes::default();
        let text = text::decode_lines(name, bytes, options.table.encoding.as_deref(), &mut notes)?;
        foreign::refuse(&text).map_err(|why| InputError::from(why).in_file(name))?;
        if extension.as_deref() == Some("toml")
            || text.contains("transitions") && text.contains('=')
        {
            if options.table.sheet.is_some() {
                notes.warn_unused(setting("sheet"), "the model is not in a workbook");
            }
            let model = if options.transpose {
                Err(Malformed
                    .because("is not a matrix file", say!("leave out ", switch("transpose")))
                    .into())
            } else {
                toml_reader::read(&text, options, &mut notes)
            };
            return Ok(notes.on(model.map_err(|error| error.in_file(name))?));
        }
    }
    for_matrix(name, options, |purpose| purpose.read_bytes(name, bytes))
}

pub(crate) fn model_from_frame(
    name: &str,
    frame: &dyn table::Frame,
    options: &ModelOptions,
) -> Result<Loaded<Model>, InputError> {
    for_matrix(name, options, |purpose| purpose.read_frame(name, frame))
}

fn for_matrix<T>(name: &str, options: &ModelOptions, open: impl FnOnce(Purpose<Model>) -> T) -> T {
    let interpret = &|table: &Table, notes: &mut Notes| matrix::read(name, table, options, notes);
    open(Purpose { options: &options.table, fits: &matrix::fits, interpret })
}

/// Reads the text of a certificate, for [`check`](crate::check::check).
pub fn read_certificate(path: &Path) -> Result<Loaded<String>, InputError> {
    certificate_from_bytes(&text::name_of(path), &text::read_bytes(path, MAX_CERTIFICATE_BYTES)?)
}

/// What [`prove`](crate::prove) can start from.
#[derive(Clone, Debug)]
pub(crate) enum ModelOrCertificate {
    /// A model that is yet to be solved.
    Model(Box<Model>),
    /// The text of a certificate, which is yet to be checked.
    Certificate(String),
}

/// Reads a file that may be either. It is a certificate if it is named, or opens, as JSON is.
pub(crate) fn read_model_or_certificate(
    path: &Path,
    options: &ModelOptions,
) -> Result<Loaded<ModelOrCertificate>, InputError> {
    let name = text::name_of(path);
    let bytes = text::read_bytes(path, MAX_CERTIFICATE_BYTES)?;
    let is_json = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    match certificate_from_bytes(&name, &bytes) {
        Err(error) if is_json => Err(error),
        Ok(text) if is_json || text.content.trim_start().starts_with('{') => {
            Ok(text.map(ModelOrCertificate::Certificate))
        }
        _ => {
            text::require_size(bytes.len() as u64, MAX_MODEL_BYTES)
                .map_err(|why| InputError::from(why).in_file(&name))?;
            let model = model_from_bytes(&name, &bytes, options)?;
            Ok(model.map(|model| ModelOrCertificate::Model(Box::new(model))))
        }
    }
}

pub(crate) fn certificate_from_bytes(
    name: &str,
    bytes: &[u8],
) -> Result<Loaded<String>, InputError> {
    let mut notes = Notes::default();
    // JSON begins in ASCII, so its first two bytes show UTF-16, whatever names follow.
    let encoding = match bytes {
        [0, ..] => Some("utf-16be"),
        [_, 0, ..] => Some("utf-16le"),
        _ => None,
    };
    let content = text::decode_lines(name, bytes, encoding, &mut notes)?;
    Ok(notes.on(content.into_owned()))
}
