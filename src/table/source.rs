//! Where a table's text is: in memory, or still in its file.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use crate::input::RowPlace;
use crate::input::text::is_standard_input;

/// How much of a text is looked at to learn its conventions.
const HEAD_BYTES: usize = 1 << 20;
/// How much of a row is read for an error, which shows less than this.
const QUOTED_BYTES: usize = 1000;
pub(super) const MAX_BYTES: u64 = 2 << 30;

pub(super) enum TextSource<'a> {
    InMemory(Cow<'a, str>),
    InFile(Arc<TextFile>),
}

/// An open file of UTF-8.
pub(super) struct TextFile {
    file: Mutex<File>,
    /// Where its text is, once any byte-order mark is left out.
    span: Range<usize>,
    /// How that begins.
    head: String,
}

impl<'a> TextSource<'a> {
    pub fn of_text(text: &'a str) -> Self {
        Self::InMemory(text.into())
    }

    /// The file, if it is too large to hold for nothing, and plainly begins as UTF-8.
    pub fn large_file(path: &Path) -> Option<Self> {
        let metadata = path.metadata().ok()?;
        let is_large = (HEAD_BYTES as u64..=MAX_BYTES).contains(&metadata.len());
        if !metadata.is_file() || is_standard_input(path) || !is_large {
            return None;
        }
        let mut file = File::open(path).ok()?;
        let mut head = vec![0; HEAD_BYTES];
        file.read_exact(&mut head).ok()?;
        // Whole lines never end in the middle of a character.
        head.truncate(memchr::memrchr2(b'\n', b'\r', &head)?);
        // Bytes of 0 are valid UTF-8, but they are the sign of UTF-16 or of a workbook.
        let head = String::from_utf8(head).ok().filter(|head| !head.contains('\0'))?;
        let text = head.strip_prefix('\u{feff}').unwrap_or(&head);
        let span = head.len() - text.len()..metadata.len() as usize;
        Some(Self::InFile(Arc::new(TextFile { file: file.into(), span, head: text.to_owned() })))
    }

    /// The same text, borrowing nothing. A file is shared, and not read.
    pub fn detached(&self) -> TextSource<'static> {
        match self {
            Self::InMemory(text) => TextSource::InMemory(Cow::Owned(text.as_ref().to_owned())),
            Self::InFile(file) => TextSource::InFile(Arc::clone(file)),
        }
    }

    /// The text, or enough of it to learn its conventions from.
    pub fn head(&self) -> &str {
        match self {
            Self::InMemory(text) => {
                let mut ends = (0..=HEAD_BYTES.min(text.len())).rev();
                ends.find_map(|end| text.get(..end)).unwrap_or("")
            }
            Self::InFile(file) => &file.head,
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::InMemory(text) => text.len(),
            Self::InFile(file) => file.span.len(),
        }
    }

    /// Up to `most` bytes of the text, from `offset` on.
    pub fn read(&self, offset: usize, most: usize) -> io::Result<Vec<u8>> {
        let length = most.min(self.len() - offset);
        match self {
            Self::InMemory(text) => Ok(text.as_bytes()[offset..][..length].to_vec()),
            Self::InFile(file) => file.read(offset, length),
        }
    }

    /// The line that starts at `offset`, and how it begins.
    pub fn row_at(&self, offset: usize, line_end: u8) -> (RowPlace, String) {
        let mut line = 1;
        for from in (0..offset).step_by(HEAD_BYTES) {
            let stretch = self.read(from, HEAD_BYTES.min(offset - from)).unwrap_or_default();
            line += memchr::memchr_iter(line_end, &stretch).count();
        }
        let bytes = self.read(offset, QUOTED_BYTES).unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        (RowPlace::Line(line), text.split(['\r', '\n']).next().unwrap_or_default().to_owned())
    }
}

impl TextFile {
    fn read(&self, offset: usize, length: usize) -> io::Result<Vec<u8>> {
        let mut file = self.file.lock().unwrap_or_else(PoisonError::into_inner);
        let mut bytes = vec![0; length];
        file.seek(SeekFrom::Start((self.span.start + offset) as u64))?;
        file.read_exact(&mut bytes)?;
        Ok(bytes)
    }
}
