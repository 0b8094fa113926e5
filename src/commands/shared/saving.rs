//! Writing a command's files, so that nothing is lost.

use std::fs::{File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use super::draft::Draft;
use super::error::{Error, Result};
use super::files::{is_dash, is_descriptor, is_open_as};
use super::front::Front;
use super::stdout::Stdout;

/// How a path is written to.
enum Destination {
    /// The front end's own output, which is named `-`.
    Front,
    // Replacing a file that a stream has open would lose what the stream has put there.
    Stdout,
    Stderr,
    /// A device, a pipe, or another file that the shell has opened.
    Appended,
    Replaced(Draft),
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, contents: impl AsRef<[u8]>, front: &dyn Front) -> Result<()> {
    save_all(&[(path, contents)], front)
}

/// Writes some files. None is replaced until all of them are ready.
pub fn save_all(files: &[(impl AsRef<Path>, impl AsRef<[u8]>)], front: &dyn Front) -> Result<()> {
    let files = files.iter().map(|(path, contents)| (path.as_ref(), contents.as_ref()));
    let mut drafts = Vec::new();
    let mut streams = Vec::new();
    for (path, contents) in files {
        match Destination::of(path)? {
            Destination::Replaced(mut draft) => {
                draft.write(contents).map_err(|error| unwritable(path, &error))?;
                drafts.push((path, draft));
            }
            stream => streams.push((path, contents, stream)),
        }
    }
    // A stream has no draft, so it is the likelier to fail.
    for (path, contents, stream) in streams {
        let written = match stream {
            Destination::Front => front.print(contents),
            Destination::Stdout => Stdout::print(contents),
            Destination::Stderr => io::stderr().write_all(contents),
            _ => append(path, contents),
        };
        written.map_err(|error| unwritable(path, &error))?;
    }
    for (path, draft) in drafts {
        draft.publish().map_err(|error| unwritable(path, &error))?;
    }
    Ok(())
}

/// Refuses a file that could not be written, so that no long work is done for it in vain.
pub fn require_writable(path: &Path) -> Result<()> {
    Destination::of(path).map(drop)
}

impl Destination {
    fn of(path: &Path) -> Result<Self> {
        Ok(match &path.metadata() {
            _ if is_dash(path) => Self::Front,
            Ok(file) if is_open_as(file, io::stdout()) => Self::Stdout,
            Ok(file) if is_open_as(file, io::stderr()) => Self::Stderr,
            Ok(file) if file.is_dir() => {
                return Err(unwritable(path, &io::ErrorKind::IsADirectory.into()));
            }
            Ok(file) if !file.is_file() || is_descriptor(path) => Self::Appended,
            Ok(file) if is_read_only(path, file) => {
                let help = "write to another file, or make this one writable";
                return Err(Error::bad_request(format!("{}: is read-only", path.display()), help));
            }
            _ => Self::Replaced(Draft::beside(path).map_err(|error| unwritable(path, &error))?),
        })
    }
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

fn unwritable(path: &Path, error: &io::Error) -> Error {
    // The system's own message would name the draft.
    let why = match error.kind() {
        io::ErrorKind::Other => error.to_string(),
        kind => kind.to_string(),
    };
    let cause = format!("{}: cannot be written: {why}", path.display());
    Error::bad_request(cause, "check that its folder exists, and that you may write there")
}
