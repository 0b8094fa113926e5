//! The files that the user names: what to call them, and which are one and the same.

use std::fs::Metadata;
use std::io;
use std::path::{Path, PathBuf};

use crate::diagnostics::{Note, NoteKind};

/// Linux follows no more, and links may form a circle.
const MOST_LINKS: usize = 40;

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

/// Whether writing `output` would lose the file `input`, which may be standard input.
pub fn would_replace(output: &Path, input: &Path) -> bool {
    let Ok(existing) = output.metadata() else { return false };
    if is_dash(output) || !existing.is_file() {
        false
    } else if is_dash(input) {
        is_open_as(&existing, io::stdin())
    } else {
        are_one_file(output, input)
    }
}

pub fn are_one_file(one: &Path, other: &Path) -> bool {
    resolved(one) == resolved(other)
}

/// One spelling for a file, with every link followed, whether it exists yet or not.
pub fn resolved(path: &Path) -> PathBuf {
    let end = links_from(path).last().unwrap_or_default();
    let in_its_folder = || Some(folder_of(&end).canonicalize().ok()?.join(end.file_name()?));
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or(end)
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."))
}

/// Whether the path, or a link that it leads through, names a file that the shell has opened.
pub fn is_descriptor(path: &Path) -> bool {
    let mut folders = links_from(path).filter_map(|link| link.parent()?.canonicalize().ok());
    folders.any(|folder| {
        folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"))
    })
}

/// The path, and each one that it links to in turn.
fn links_from(path: &Path) -> impl Iterator<Item = PathBuf> {
    let followed = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), followed).take(MOST_LINKS)
}

/// Whether a stream leads to this very file.
#[cfg(unix)]
pub fn is_open_as(file: &Metadata, stream: impl std::os::fd::AsFd) -> bool {
    use std::os::unix::fs::MetadataExt;
    let handle = stream.as_fd().try_clone_to_owned();
    let open = handle.and_then(|handle| std::fs::File::from(handle).metadata());
    open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
}

#[cfg(not(unix))]
pub fn is_open_as<Stream>(_: &Metadata, _: Stream) -> bool {
    false
}
