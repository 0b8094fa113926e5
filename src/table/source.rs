//! Where a table's text is: in memory, or still in its file.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

/// How much of a text is looked at to learn its conventions.
const HEAD_BYTES: usize = 1 << 20;
pub(super) const MAX_BYTES: u64 = 2 << 30;

pub(super) enum Source<'a> {
    Held(&'a str),
    /// A file of UTF-8, the length of its byte-order mark, and how its text begins.
    InFile(Mutex<File>, usize, String),
}

/// Reads a source's text from a position of its own.
pub(super) struct Cursor<'a> {
    source: &'a Source<'a>,
    position: usize,
}

impl Source<'_> {
    /// The file, if it is too large to hold for nothing, and plainly begins as UTF-8.
    pub fn large_file(path: &Path) -> Option<Self> {
        let size = path.metadata().ok().filter(|file| file.is_file())?.len();
        if !(HEAD_BYTES as u64..=MAX_BYTES).contains(&size) {
            return None;
        }
        let (mut file, mut head) = (File::open(path).ok()?, vec![0; HEAD_BYTES]);
        file.read_exact(&mut head).ok()?;
        head.truncate(memchr::memrchr2(b'\n', b'\r', &head)?);
        let head = String::from_utf8(head).ok().filter(|head| !head.contains('\0'))?;
        let text = head.strip_prefix('\u{feff}').unwrap_or(&head);
        Some(Self::InFile(file.into(), head.len() - text.len(), text.to_owned()))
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

    pub fn from(&self, position: usize) -> Cursor<'_> {
        Cursor { source: self, position }
    }

    /// The number of the line that starts at `offset`, and how it begins.
    pub fn line_at(&self, offset: usize, line_end: u8) -> (usize, String) {
        let lines = |from: usize, bytes: usize| {
            BufReader::new(self.from(from).take(bytes as u64)).split(line_end).map_while(Result::ok)
        };
        let line = lines(offset, 1000).next().unwrap_or_default();
        (
            lines(0, offset).count() + 1,
            String::from_utf8_lossy(&line).trim_end_matches('\r').to_owned(),
        )
    }
}

impl Read for Cursor<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.source {
            Source::Held(text) => {
                text.as_bytes().get(self.position..).unwrap_or_default().read(buffer)?
            }
            Source::InFile(file, mark, _) => {
                let mut file = file.lock().unwrap_or_else(PoisonError::into_inner);
                file.seek(SeekFrom::Start((mark + self.position) as u64))?;
                file.read(buffer)?
            }
        };
        self.position += count;
        Ok(count)
    }
}
