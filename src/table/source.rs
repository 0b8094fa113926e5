//! Where a table's text is: in memory, or still in its file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use crate::input::text::is_standard_input;

/// How much of a text is looked at to learn its conventions.
const HEAD_BYTES: usize = 1 << 20;
pub(super) const MAX_BYTES: u64 = 2 << 30;

pub(super) enum Source<'a> {
    Held(&'a str),
    /// A file of UTF-8, where its text is once any byte-order mark is left out, and how that begins.
    InFile(Mutex<File>, Range<usize>, String),
}

impl Source<'_> {
    /// The file, if it is too large to hold for nothing, and plainly begins as UTF-8.
    pub fn large_file(path: &Path) -> Option<Self> {
        let size =
            path.metadata().ok().filter(|file| file.is_file() && !is_standard_input(path))?.len();
        if !(HEAD_BYTES as u64..=MAX_BYTES).contains(&size) {
            return None;
        }
        let mut file = File::open(path).ok()?;
        let mut head = vec![0; HEAD_BYTES];
        file.read_exact(&mut head).ok()?;
        head.truncate(memchr::memrchr2(b'\n', b'\r', &head)?);
        let head = String::from_utf8(head).ok().filter(|head| !head.contains('\0'))?;
        let text = head.strip_prefix('\u{feff}').unwrap_or(&head);
        Some(Self::InFile(file.into(), head.len() - text.len()..size as usize, text.to_owned()))
    }

    /// The text, or enough of it to learn its conventions from.
    pub fn head(&self) -> &str {
        match self {
            Self::Held(text) => {
                (0..=HEAD_BYTES.min(text.len())).rev().find_map(|end| text.get(..end)).unwrap_or("")
            }
            Self::InFile(_, _, head) => head,
        }
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Held(text) => text.len(),
            Self::InFile(_, span, _) => span.len(),
        }
    }

    /// Up to `most` bytes of the text, from `offset` on.
    pub fn read(&self, offset: usize, most: usize) -> io::Result<Vec<u8>> {
        let length = most.min(self.len() - offset);
        match self {
            Self::Held(text) => Ok(text.as_bytes()[offset..][..length].to_vec()),
            Self::InFile(file, span, _) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                let mut bytes = vec![0; length];
                file.seek(SeekFrom::Start((span.start + offset) as u64))?;
                file.read_exact(&mut bytes).map(|()| bytes)
            }
        }
    }

    /// The number of the line that starts at `offset`, and how it begins.
    pub fn line_at(&self, offset: usize, line_end: u8) -> (usize, String) {
        let read = |from: usize, most: usize| self.read(from, most).unwrap_or_default();
        let before =
            (0..offset).step_by(HEAD_BYTES).map(|from| read(from, HEAD_BYTES.min(offset - from)));
        let breaks: usize = before.map(|bytes| memchr::memchr_iter(line_end, &bytes).count()).sum();
        let text = String::from_utf8_lossy(&read(offset, 1000)).into_owned();
        (breaks + 1, text.split(['\r', '\n']).next().unwrap_or_default().to_owned())
    }
}
