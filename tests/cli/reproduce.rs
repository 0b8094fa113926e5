//! What `reproduce` says and writes, against the paper and its errata.

use itertools::Itertools;

use crate::support::{Scratch, tstar};

#[test]
fn the_misprints_are_shown_and_the_tables_and_figures_are_written() {
    let scratch = Scratch::new();
    let run = tstar(&format!("reproduce -o {}", scratch.path("study")));
    assert_eq!(run.code, 0, "{}", run.err);
    let counts = ["39 of 39 inspection periods", "9 of 9 penalty ranges", "660 of 663 simulated"];
    assert!(counts.iter().all(|count| run.out.contains(count)), "{}", run.out);
    let shown = run.out.lines().filter(|line| line.ends_with("  no") || line.ends_with("  yes"));
    let misprints = shown.map(|line| line.split_whitespace().nth_back(2).unwrap()).collect_vec();
    assert_eq!(misprints, ["-44.265%", "-41.820%", "-100.327%"]);
    let false_claim = run.out.lines().filter(|line| line.contains("False:")).exactly_one().unwrap();
    assert!(false_claim.contains("quadratic"));

    let read =
        |name: &str| std::fs::read_to_string(scratch.path(&format!("study/{name}"))).unwrap();
    assert!(read("inspection-periods.csv").starts_with(
        "setting,quantity,theirs,ours,agree\n\"p1, d = 14\",\"t_V\",\"27\",\"27\",\"yes\"\n"
    ));
    // The paper gives five statistics of the end time for each of 15 settings.
    let tables = [
        ("inspection-periods", 39),
        ("penalty-ranges", 9),
        ("simulated-cells", 663),
        ("end-time-statistics", 75),
    ];
    for (name, cells) in tables {
        assert_eq!(read(&format!("{name}.csv")).lines().count(), 1 + cells, "{name}");
    }
    assert_eq!(read("claims.csv").matches("\"false\"").count(), 1);
    for name in ["relative-gain", "optimal-period-by-penalty", "expected-time-noise-0.01"] {
        assert!(read(&format!("{name}.svg")).starts_with("<svg"), "{name}");
    }
}
