//! From a file to its text, whichever way it was saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::InputError;
use crate::model::quoted;

/// The whole of a file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    let name = path.display().to_string();
    let unreadable =
        |error| InputError::new(&name, format!("cannot be read: {error}"), "check the path");
    let too_large = || {
        InputError::new(
            &name,
            format!("is larger than the limit of {} MB", limit >> 20),
            "check that it is the right file",
        )
    };
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    if size > limit {
        return Err(too_large());
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

/// Decodes by the byte-order mark, else by `label`, else as UTF-16 or UTF-8 if it looks so, else
/// as Windows-1252 with a note. Lines that end in a lone carriage return get a line feed instead.
pub(crate) fn decode<'a>(
    name: &str,
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Vec<String>,
) -> Result<Cow<'a, str>, InputError> {
    const NAME_IT: &str =
        "save it as UTF-8, or name its encoding with --encoding, such as windows-1251 or shift_jis";
    let named = label.map(|label| {
        Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
            InputError::new(name, format!("{} is not a known encoding", quoted(label)), NAME_IT)
        })
    });
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let declared = marked.or(named.transpose()?).or_else(|| unmarked_utf16(bytes));
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let encoding = declared.unwrap_or(UTF_8);
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if declared.is_some() => {
            return Err(InputError::new(
                name,
                format!("is not valid {} text", encoding.name()),
                NAME_IT,
            ));
        }
        None => {
            notes.push(format!("{name} is not UTF-8, so it was read as Windows-1252; if names look wrong, pass --encoding"));
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    if text.bytes().take(4096).any(|byte| byte == 0) {
        return Err(InputError::new(
            name,
            "is not a text file",
            "check that it is the right file, and save it as UTF-8",
        ));
    }
    Ok(if text.trim_end().contains('\n') {
        text
    } else {
        Cow::Owned(text.replace("\r\n", "\n").replace('\r', "\n"))
    })
}

/// In UTF-16, every other byte of mostly Latin text is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let sample = &bytes[..bytes.len().min(512)];
    let mostly_zero = |from: usize| {
        sample.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count() * 4 > sample.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}
