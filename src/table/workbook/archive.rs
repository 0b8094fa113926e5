//! The zip of XML files that an xlsx or an ods file is, for what calamine does not report.

use std::io::{self, BufReader, Cursor, Read};
use std::str::FromStr;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};
use zip::ZipArchive;

use super::parsed::{MAX_BYTES, Parsed};

#[derive(Clone)]
pub(super) struct Archive<'a>(ZipArchive<Cursor<&'a [u8]>>);

/// A step through an XML file.
pub(super) enum Tag<'a> {
    /// An element begins. It has this name, without its prefix.
    Open(&'a str, Attributes<'a>),
    /// It ends, this many bytes into the file.
    Close(&'a str, u64),
}

#[derive(Clone, Copy)]
pub(super) struct Attributes<'a>(&'a BytesStart<'a>);

impl<'a> Archive<'a> {
    /// The sizes that an archive declares can be false, so its parts are unpacked once, to count.
    pub fn open(bytes: &'a [u8]) -> Parsed<Self> {
        const TOO_LARGE: &str = "it unpacks to more than 1 GB";
        let mut archive = ZipArchive::new(Cursor::new(bytes))?;
        let mut left = MAX_BYTES as u64;
        for index in 0..archive.len() {
            let part = archive.by_index(index)?;
            left.checked_sub(part.size()).ok_or(TOO_LARGE)?;
            let size = io::copy(&mut part.take(left + 1), &mut io::sink())?;
            left = left.checked_sub(size).ok_or(TOO_LARGE)?;
        }
        Ok(Self(archive))
    }

    pub fn has_part(&self, path: &str) -> bool {
        self.0.index_for_name(path).is_some()
    }

    /// Shows `visit` each tag of a part.
    pub fn scan(&mut self, path: &str, mut visit: impl FnMut(Tag) -> Parsed<()>) -> Parsed<()> {
        let index = self.index_of(path).ok_or_else(|| format!("it has no part {path}"))?;
        let mut xml = Reader::from_reader(BufReader::new(self.0.by_index(index)?));
        xml.config_mut().expand_empty_elements = true;
        xml.config_mut().check_end_names = false;
        let mut buffer = Vec::new();
        loop {
            match xml.read_event_into(&mut buffer)? {
                Event::Start(tag) => visit(Tag::Open(tag.local_name().as_ref(), Attributes(&tag)))?,
                Event::End(tag) => {
                    visit(Tag::Close(tag.local_name().as_ref(), xml.buffer_position()))?;
                }
                Event::Eof => return Ok(()),
                _ => {}
            }
            buffer.clear();
        }
    }

    /// Programs differ on the case of a path, and on its slashes.
    fn index_of(&mut self, path: &str) -> Option<usize> {
        let is_it = |name: &str| name.replace('\\', "/").eq_ignore_ascii_case(path);
        (0..self.0.len()).find(|&index| {
            self.0
                .by_index_raw(index)
                .is_ok_and(|part| is_it(&String::from_utf8_lossy(part.name_raw())))
        })
    }
}

impl Attributes<'_> {
    /// The attribute that has this name after any prefix.
    pub fn get<T: FromStr>(self, name: &str) -> Option<T> {
        let mut all = self.0.attributes();
        let mut all = all.with_checks(false).map_while(Result::ok);
        let found = all.find(|attribute| attribute.key.local_name().as_ref() == name)?;
        found.normalized_value(XmlVersion::Implicit1_0).ok()?.parse().ok()
    }

    pub fn text(self, name: &str) -> String {
        self.get(name).unwrap_or_default()
    }

    pub fn is_true(self, name: &str) -> bool {
        matches!(self.text(name).as_str(), "1" | "true")
    }
}
