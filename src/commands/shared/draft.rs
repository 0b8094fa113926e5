//! A file's new contents, which take its place all at once or leave no trace.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::{Builder, TempPath};

use super::files::{folder_of, resolved};

pub struct Draft {
    file: File,
    /// It has none where the system allows that, so that no way of ending the process leaves it behind.
    name: Option<TempPath>,
    target: PathBuf,
}

impl Draft {
    /// An empty draft in the folder of the file that `path` names or links to.
    pub fn beside(path: &Path) -> io::Result<Self> {
        let target = resolved(path);
        if target.is_symlink() {
            return Err(io::Error::other("its links form a circle"));
        }
        let folder = folder_of(&target);
        if let Some(file) = nameless::create_in(folder) {
            return Ok(Self { file, name: None, target });
        }
        let named = Builder::new().make_in(folder, |name| File::create_new(name))?;
        let (file, name) = named.into_parts();
        Ok(Self { file, name: Some(name), target })
    }

    pub fn write(&mut self, contents: &[u8]) -> io::Result<()> {
        if let Ok(existing) = self.target.metadata() {
            self.file.set_permissions(existing.permissions())?;
        }
        self.file.write_all(contents)?;
        self.file.sync_all()
    }

    /// Puts it in the file's place.
    pub fn publish(self) -> io::Result<()> {
        // Only a rename replaces a file at once, and that needs a name.
        let name = match self.name {
            Some(name) => name,
            None => Builder::new()
                .make_in(folder_of(&self.target), |name| nameless::link(&self.file, name))?
                .into_temp_path(),
        };
        name.persist(&self.target).map_err(|failure| failure.error)
    }
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat, open};

    /// Some file systems have no such files, and without /proc one could not be named later.
    pub fn create_in(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        // As for any new file, the user's umask then takes its share.
        let file = File::from(open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        handle(&file).exists().then_some(file)
    }

    pub fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }

    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create_in(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use super::*;

    #[test]
    fn a_draft_is_in_no_folder_until_it_is_published() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("schedule.csv");
        let mut draft = Draft::beside(&path).unwrap();
        draft.write(b"rank").unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
        draft.publish().unwrap();
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
        assert_eq!(std::fs::read(path).unwrap(), b"rank");
    }
}
