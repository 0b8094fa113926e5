//! The files that the user names, and writing them so that nothing is lost.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::error::{Error, Result};
use super::front::Front;
use super::stdout::Stdout;
use crate::diagnostics::{Note, NoteKind};

/// Whether the path stands for standard input or output.
pub fn is_dash(path: impl AsRef<Path>) -> bool {
    path.as_ref() == Path::new("-")
}

/// The name for a page that may be forwarded, and so should not say where a file was kept.
pub fn without_folders(path: impl AsRef<Path>) -> String {
    let path = path.as_ref();
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// The line on which files were written, if any was.
pub fn wrote(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Option<String> {
    let files = paths.into_iter().filter(|path| !is_dash(path));
    let names = files.map(|path| path.as_ref().display().to_string()).collect::<Vec<_>>();
    (!names.is_empty()).then(|| format!("Wrote {}.", names.join(" and ")))
}

/// The note on a file that was asked for, and for which there is nothing to write.
pub fn not_written(path: &Path, reason: &str) -> Note {
    Note::information(NoteKind::Output, format!("{} was not written: {reason}", path.display()))
}

/// Whether writing `output` would lose the file `input`.
pub fn would_replace(output: &Path, input: &Path) -> bool {
    match (output.canonicalize(), input.canonicalize()) {
        (Ok(written), Ok(read)) => written == read && read.is_file() && !is_dash(output),
        _ => false,
    }
}

pub fn are_one_file(one: &Path, other: &Path) -> bool {
    resolved(one) == resolved(other)
}

/// One spelling for a file, whether it exists yet or not.
fn resolved(path: &Path) -> PathBuf {
    let in_its_folder = || Some(folder_of(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or_else(|| path.to_owned())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, contents: &[u8], front: &dyn Front) -> Result<()> {
    let existing = path.metadata().ok();
    let written = match &existing {
        _ if is_dash(path) => front.print(contents),
        Some(file) if is_open_as(file, io::stdout()) => Stdout::print(contents),
        Some(file) if is_open_as(file, io::stderr()) => io::stderr().write_all(contents),
        Some(file) if !file.is_file() || is_descriptor(path) => append(path, contents),
        Some(file) if is_read_only(path, file) => {
            let help = "write to another file, or make this one writable";
            return Err(Error::bad_request(format!("{}: is read-only", path.display()), help));
        }
        _ => replace(path, existing, contents),
    };
    written.map_err(|error| {
        let cause = format!("{}: cannot be written: {}", path.display(), error.kind());
        Error::bad_request(cause, "check that its folder exists, and that you may write there")
    })
}

/// Whether a stream leads to this very file. Replacing it would lose what the stream has put there.
#[cfg(unix)]
fn is_open_as(file: &Metadata, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let open = stream.as_fd().try_clone_to_owned().and_then(|handle| File::from(handle).metadata());
    open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
fn is_open_as<Stream>(_: &Metadata, _: Stream) -> bool {
    false
}

/// Whether the path, or a link that it leads through, names a file that the shell has opened.
fn is_descriptor(path: &Path) -> bool {
    /// Linux follows no more, and links may form a circle.
    const MOST_LINKS: usize = 40;
    let followed = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let folders = std::iter::successors(Some(path.to_owned()), followed)
        .filter_map(|link| link.parent()?.canonicalize().ok());
    folders.take(MOST_LINKS).any(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    })
}

/// Renaming a file over another needs no leave to write to that, so it is asked for here.
fn is_read_only(path: &Path, file: &Metadata) -> bool {
    let refusal = File::options().write(true).open(path).err();
    file.permissions().readonly()
        || refusal.is_some_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
}

fn append(path: &Path, contents: &[u8]) -> io::Result<()> {
    File::options().append(true).open(path)?.write_all(contents)
}

/// Renames a finished copy over the file, so that a failure leaves the old one. A link is followed.
fn replace(path: &Path, existing: Option<Metadata>, contents: &[u8]) -> io::Result<()> {
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let mut draft =
        tempfile::Builder::new().make_in(folder_of(&path), |draft| File::create_new(draft))?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.write_all(contents)?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failure| failure.error)
}
