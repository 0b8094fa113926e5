//! From a file to its text, whichever way it was saved.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::error::InputError;
use crate::diagnostics::ErrorKind::{self, Malformed, TooLarge, UnknownName, Unreadable};
use crate::diagnostics::{NoteKind, Notes, Problem, quoted, say, setting};

/// Python's names for encodings, without punctuation, where the web's are others.
const PYTHON_NAMES: [(&str, &str); 14] = [
    ("utf8sig", "utf-8"),
    ("cp65001", "utf-8"),
    ("u8", "utf-8"),
    ("utf16", "utf-16le"),
    ("utf16le", "utf-16le"),
    ("utf16be", "utf-16be"),
    ("latin", "latin1"),
    ("macroman", "macintosh"),
    ("maccyrillic", "x-mac-cyrillic"),
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
];

pub(crate) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call a file.
pub(crate) fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "standard input".to_owned() } else { path.display().to_string() }
}

/// The whole of a file of at most `limit` bytes.
pub(crate) fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, InputError> {
    read_within(path, limit).map_err(|why| InputError::from(why).in_file(&name_of(path)))
}

fn read_within(path: &Path, limit: u64) -> Result<Vec<u8>, Box<Problem>> {
    let (file, size): (Box<dyn Read>, u64) = if is_standard_input(path) {
        (Box::new(std::io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(unreadable)?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        (Box::new(file), size)
    };
    require_size(size, limit)?;
    let mut bytes = Vec::with_capacity(size as usize + 1);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    require_size(bytes.len() as u64, limit).map(|()| bytes)
}

pub(crate) fn unreadable(error: std::io::Error) -> Box<Problem> {
    Unreadable.because(format!("cannot be read: {error}"), "check the path")
}

pub(crate) fn require_size(size: u64, limit: u64) -> Result<(), Box<Problem>> {
    if size <= limit {
        return Ok(());
    }
    let cause = format!("is larger than the limit of {} MB", limit >> 20);
    Err(TooLarge.because(cause, "check that it is the right file"))
}

/// Decodes by the byte-order mark, else by `label`, else as UTF-16 or UTF-8 if it looks so, else
/// as Windows-1252 with a note.
pub(crate) fn decode<'a>(
    name: &str,
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Notes,
) -> Result<Cow<'a, str>, Box<Problem>> {
    let (marked, mark_length) = Encoding::for_bom(bytes).unzip();
    let named = label.map(named_encoding).transpose()?;
    let declared = marked.or(named).or_else(|| unmarked_utf16(bytes));
    let bytes = &bytes[mark_length.unwrap_or(0)..];
    let encoding = declared.unwrap_or(UTF_8);
    let text = match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
        Some(text) => text,
        None if declared.is_some() => return Err(not_valid(encoding)),
        None => {
            let guess = "is not UTF-8, so it was read as Windows-1252; if names look wrong, pass";
            notes.tell(NoteKind::File, say!(format!("{name} {guess} "), setting("encoding")));
            WINDOWS_1252.decode_without_bom_handling(bytes).0
        }
    };
    if text.bytes().take(4096).any(|byte| byte == 0) {
        let remedy = "check that it is the right file, and save it as UTF-8";
        return Err(Malformed.because("is not a text file", remedy));
    }
    Ok(text)
}

/// The same, with line feeds if its lines end in lone carriage returns.
pub(crate) fn decode_lines<'a>(
    name: &str,
    bytes: &'a [u8],
    label: Option<&str>,
    notes: &mut Notes,
) -> Result<Cow<'a, str>, InputError> {
    let text =
        decode(name, bytes, label, notes).map_err(|why| InputError::from(why).in_file(name))?;
    Ok(if text.trim_end().contains('\n') {
        text
    } else {
        text.replace("\r\n", "\n").replace('\r', "\n").into()
    })
}

fn named_encoding(label: &str) -> Result<&'static Encoding, Box<Problem>> {
    let bare = label.to_lowercase().replace(['-', '_', ' '], "");
    let translated =
        PYTHON_NAMES.iter().find(|(python, _)| *python == bare).map_or("", |names| names.1);
    let spellings = [label, &label.replace('_', "-"), &bare, translated];
    spellings
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or_else(|| {
            misencoded(UnknownName, format!("{} is not a known encoding", quoted(label)))
        })
}

pub(crate) fn not_valid(encoding: &'static Encoding) -> Box<Problem> {
    misencoded(ErrorKind::Encoding, format!("is not valid {} text", encoding.name()))
}

fn misencoded(kind: ErrorKind, cause: String) -> Box<Problem> {
    let name_it = say!("name its encoding with ", setting("encoding"));
    kind.because(
        cause,
        say!("save it as UTF-8, or ", name_it, ", such as windows-1251 or shift_jis"),
    )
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
