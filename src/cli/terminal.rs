//! Standard output and standard error, as the front of the `tstar` command.

use std::io::{self, BufWriter, Write};

use anstyle::AnsiColor;
use clap::{ArgMatches, Args, FromArgMatches};

use crate::commands::{self, Answer, Command, Error, Front, Note, Result, Stdout, is_dash};

// A request, and how to print its answer. A doc comment here would replace the request's own.
#[derive(Args)]
pub struct Invocation<R: Args> {
    /// Print one JSON document
    #[arg(long, display_order = usize::MAX)]
    json: bool,
    #[command(flatten)]
    request: R,
}

struct Terminal {
    as_json: bool,
    /// Whether a file has standard output to itself, so that the answer goes to standard error.
    is_stdout_taken: bool,
}

pub fn answer<R: Command + Args>(arguments: &ArgMatches) -> Result {
    let Invocation { json, request } =
        Invocation::<R>::from_arg_matches(arguments).unwrap_or_else(|error| error.exit());
    if let Some(threads) = request.threads() {
        threads.pool(|| {}).build_global().map_err(io::Error::other)?;
    }
    let is_stdout_taken = request.outputs().iter().any(|output| is_dash(output.path));
    commands::run(&request, &Terminal { as_json: json, is_stdout_taken })
}

/// If standard error is closed too, the exit code is all that can be said.
pub fn report(error: &Error) {
    let _ = writeln!(io::stderr(), "error: {}", error.message());
}

impl Front for Terminal {
    /// A warning stands apart, and is in colour on a terminal.
    fn tell(&self, note: &Note) {
        let style = AnsiColor::Yellow.on_default().bold();
        let _ = if note.is_warning() {
            writeln!(anstream::stderr(), "\n{style}warning:{style:#} {}", note.message)
        } else {
            writeln!(io::stderr(), "note: {}", note.message)
        };
    }

    fn show(&self, answer: Box<dyn Answer>) -> io::Result<()> {
        // The process is about to end, which frees a million rows faster than dropping them.
        let answer = Box::leak(answer);
        let stream: Box<dyn Write> =
            if self.is_stdout_taken { Box::new(io::stderr()) } else { Box::new(Stdout::default()) };
        let mut out = BufWriter::with_capacity(1 << 16, stream);
        if self.as_json { answer.write_json(&mut out) } else { answer.write_text(&mut out) }?;
        out.flush()
    }

    fn print(&self, contents: &[u8]) -> io::Result<()> {
        Stdout::print(contents)
    }
}
