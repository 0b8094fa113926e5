//! Standard input and output as files, and what writing must not lose.

use std::fs::{File, read_to_string};
use std::process::{Command, Stdio};

use crate::support::{Scratch, assert_refused, tstar};

/// The standard output of a run that succeeds, unless that is sent elsewhere.
fn redirected(arguments: &str, input: impl Into<Stdio>, output: impl Into<Stdio>) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_tstar"));
    let run = command.args(arguments.split(' ')).stdin(input).stdout(output).output().unwrap();
    assert!(run.status.success(), "{arguments}: {}", String::from_utf8_lossy(&run.stderr));
    String::from_utf8(run.stdout).unwrap()
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let scratch = Scratch::new();
    let piped = |arguments: &str, input: &str| {
        redirected(arguments, File::open(scratch.write("input", input)).unwrap(), Stdio::piped())
    };
    let certificate = piped("solve - --certificate -", &tstar("init").out);
    assert!(piped("check - --model paper:p1", &certificate).starts_with("Accepted"));
    assert!(piped("solve - --penalty D=7", "from,N,D\nN,0.75,0.25").starts_with("Inspect"));
    assert!(
        piped("rank - --model paper:p1 --csv", "facility,state,elapsed\na,N,6").ends_with(",24\n")
    );
    assert!(tstar("report paper:p1 -o -").out.trim_end().ends_with("</html>"));
    assert_refused("rank - --model -", "only one file");
    assert_refused("solve -", "standard input: is empty");
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let scratch = Scratch::new();
    let file = scratch.write("kept.json", "kept");
    let mut permissions = std::fs::metadata(&file).unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&file, permissions).unwrap();
    assert_refused(&format!("solve paper:p1 --certificate {file}"), "is read-only");
    assert_eq!(read_to_string(&file).unwrap(), "kept");
}

#[cfg(unix)]
#[test]
fn a_log_that_is_appended_to_keeps_what_it_had() {
    let scratch = Scratch::new();
    let log = scratch.path("log");
    for target in ["/dev/stdout", "/dev/fd/1", &log, "/dev/fd/0"] {
        std::fs::write(&log, "earlier\n").unwrap();
        let appending = || File::options().append(true).open(&log).unwrap();
        let arguments = format!("solve paper:p1 --certificate {target}");
        match target {
            "/dev/fd/0" => redirected(&arguments, appending(), Stdio::null()),
            _ => redirected(&arguments, Stdio::null(), appending()),
        };
        assert!(read_to_string(&log).unwrap().starts_with("earlier\n{"), "{target}");
    }
}

#[cfg(unix)]
#[test]
fn standard_input_is_not_replaced_by_the_output() {
    let scratch = Scratch::new();
    let table = "facility,state,elapsed\na,N,6";
    let file = scratch.write("in.csv", table);
    let mut command = Command::new(env!("CARGO_BIN_EXE_tstar"));
    command.args(["rank", "-", "--model", "paper:p1", "-o", &file]);
    let run = command.stdin(File::open(&file).unwrap()).output().unwrap();
    assert!(String::from_utf8_lossy(&run.stderr).contains("would replace this input"), "{run:?}");
    assert_eq!((run.status.code(), read_to_string(&file).unwrap().as_str()), (Some(2), table));
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through_even_if_it_dangles() {
    let scratch = Scratch::new();
    let [link, circle] = ["latest.json", "circle.json"].map(|name| scratch.path(name));
    std::os::unix::fs::symlink("2026.json", &link).unwrap();
    assert_eq!(tstar(&format!("solve paper:p1 --certificate {link}")).code, 0);
    assert!(std::path::Path::new(&link).is_symlink());
    assert!(read_to_string(scratch.path("2026.json")).unwrap().contains("tstar-certificate"));

    std::os::unix::fs::symlink("circle.json", &circle).unwrap();
    assert_refused(&format!("solve paper:p1 --certificate {circle}"), "form a circle");
}

#[test]
fn no_file_is_replaced_unless_all_can_be_written() {
    let scratch = Scratch::new();
    let counts = scratch.write("counts.csv", "from,to,gap,count\nup,up,1,9\nup,D,1,1");
    let kept = scratch.write("kept", "kept");
    let mut unwritable = vec![scratch.path("no/such/folder"), scratch.path("")];
    // This one opens, and fails only when it is written to.
    unwritable.extend(cfg!(target_os = "linux").then(|| "/dev/full".to_owned()));
    for other in unwritable {
        for line in [
            format!("fit {counts} --penalty D=9 --resamples 0 -o {kept} --report {other}"),
            format!("robust paper:p2 --within 1% --certificate {kept} -o {other}"),
            format!("search theorem-4 --coq {kept} -o {other}"),
        ] {
            let run = tstar(&line);
            assert!(run.code == 2 && run.err.contains("cannot be written"), "{line}: {}", run.err);
            assert_eq!(read_to_string(&kept).unwrap(), "kept", "{line}");
        }
    }
}
