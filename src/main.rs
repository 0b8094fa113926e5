//! The `tstar` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    tstar::cli::main(std::env::args_os()).into()
}
