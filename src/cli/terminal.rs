//! Standard output and standard error, as the front of the `tstar` command.

use std::io::{self, BufWriter, Write};

use anstyle::AnsiColor;

use super::{Answer, Form, Front, Refusal, threads};

pub struct Terminal;

/// Standard output, which goes quiet if its reader leaves, so that the exit code still tells.
#[derive(Default)]
pub struct Stdout {
    closed: bool,
}

impl Terminal {
    /// If standard error is closed too, the exit code is all that can be said.
    pub fn error(refusal: &Refusal) {
        let _ = writeln!(io::stderr(), "error: {refusal}");
    }
}

impl Front for Terminal {
    fn note(&self, message: &str) {
        let _ = writeln!(io::stderr(), "note: {message}");
    }

    /// Prints it apart, and in colour on a terminal.
    fn warn(&self, message: &str) {
        let style = AnsiColor::Yellow.on_default().bold();
        let _ = writeln!(anstream::stderr(), "\n{style}warning:{style:#} {message}");
    }

    fn show(&self, answer: Box<dyn Answer>, form: Form) -> io::Result<()> {
        // The process is about to end, which frees a million rows faster than dropping them.
        let answer = Box::leak(answer);
        let stream: Box<dyn Write> =
            if form.aside { Box::new(io::stderr()) } else { Box::new(Stdout::default()) };
        let mut out = BufWriter::with_capacity(1 << 16, stream);
        if form.json { answer.write_json(&mut out) } else { answer.write_text(&mut out) }?;
        out.flush()
    }

    fn print(&self, contents: &[u8]) -> io::Result<()> {
        Stdout::print(contents)
    }

    fn start_threads(&self, count: Option<u16>) -> io::Result<()> {
        threads::pool(count, || {}).build_global().map_err(io::Error::other)
    }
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
