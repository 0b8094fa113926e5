//! Standard output, which goes quiet if its reader leaves, so that the exit code still tells.

use std::io::{self, Write};

#[derive(Default)]
pub struct Stdout {
    closed: bool,
}

impl Stdout {
    pub fn print(contents: &[u8]) -> io::Result<()> {
        let mut out = Self::default();
        out.write_all(contents).and_then(|()| out.flush())
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if !self.closed {
            match io::stdout().write_all(bytes) {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => self.closed = true,
                written => written?,
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
        })
    }
}
