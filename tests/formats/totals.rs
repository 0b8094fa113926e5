//! A crosstab's totals are no state, and a state is not totals.

use itertools::{Itertools, iproduct};
use tstar::ErrorKind;

use crate::saved::{assert_says, matrix};

const NAMES: [&str; 4] = ["N", "V", "O", "D"];
const COUNTS: [[f64; 4]; 3] = [[73., 7., 0., 0.], [0., 47., 7., 3.], [0., 0., 17., 6.]];

/// The counts as a table, with totals in a row or a column that has a name, first or last.
fn crosstab(
    show: fn(f64, f64) -> String,
    [row, column]: [Option<&str>; 2],
    is_first: bool,
) -> String {
    let sums = [0, 1, 2, 3].map(|at| COUNTS.iter().map(|counts| counts[at]).sum());
    let place = |mut items: Vec<String>, total: Option<String>| {
        let at = if is_first { 0 } else { items.len() };
        items.splice(at..at, total);
        items
    };
    let line = |name: &str, counts: &[f64; 4]| {
        let sum = counts.iter().sum();
        let cells = counts.iter().map(|&count| show(count, sum)).collect();
        format!("{name},{}", place(cells, column.map(|_| show(sum, sum))).join(","))
    };
    let header = place(NAMES.map(String::from).into(), column.map(String::from)).join(",");
    let lines = NAMES.iter().zip(&COUNTS).map(|(name, counts)| line(name, counts)).collect();
    format!("prev,{header}\n{}", place(lines, row.map(|name| line(name, &sums))).join("\n"))
}

#[test]
fn totals_are_left_out_under_any_name_first_or_last() {
    let shows: [fn(f64, f64) -> String; 5] = [
        |count, _| count.to_string(),
        |count, _| (count / 160.0).to_string(),
        |count, sum| (count / sum).to_string(),
        |count, sum| format!("{:.2}", 100.0 * count / sum),
        |count, sum| format!("{:.2}%", 100.0 * count / sum),
    ];
    let names = [
        [Some("All"), Some("All")],
        [Some("Yhteensä"), Some("Yhteensä")],
        [Some("Columns"), Some("Rows")],
        [None, Some("合計")],
        [Some("Razem"), None],
    ];
    for (show, names, is_first) in iproduct!(shows, names, [false, true]) {
        let text = crosstab(show, names, is_first);
        let loaded =
            matrix(&text, "D=14 normalize").unwrap_or_else(|error| panic!("{text}\n{error}"));
        let clean = matrix(crosstab(show, [None, None], false), "D=14 normalize").unwrap();
        assert_eq!(loaded.content, clean.content, "{text}");
        names
            .iter()
            .flatten()
            .for_each(|name| assert_says(&loaded.notes, &format!("`{name}`, which holds totals")));
    }
}

#[test]
fn a_coarse_mean_is_not_enough_to_move_the_start() {
    let coarse = |is_first| {
        let text =
            crosstab(|count, sum| format!("{:.3}", count / sum), [Some("Razem"), None], is_first);
        matrix(text, "D=14 normalize")
            .map(|loaded| loaded.content.states().len())
            .map_err(|error| error.kind())
    };
    assert_eq!([coarse(false), coarse(true)], [Ok(3), Err(ErrorKind::Ambiguous)]);
}

#[test]
fn a_column_of_sample_sizes_is_left_out() {
    let loaded = matrix(",N,V,D,n\nN,.9,.1,0,80\nV,0,.8,.2,57", "D=14").unwrap();
    assert_eq!(loaded.content.events(), ["D"]);
    assert_says(&loaded.notes, "`n`, which counts");
    let with_margins = ",N,V,D,Total\nN,90,10,0,100\nV,0,80,20,300\nTotal,23,62,15,400";
    assert_eq!(matrix(with_margins, "D=14 normalize").unwrap().content, loaded.content);
    let unheaded = ",N,V,D,\nN,9,1,0,10\nV,0,8,2,10\n,9,9,2,20";
    assert_eq!(matrix(unheaded, "D=14 normalize").unwrap().content, loaded.content);
}

#[test]
fn a_state_whose_column_equals_the_rest_stays() {
    let cases = [
        (",N,V,D/N,.3,.2,.5/V,0,.5,.5", "D=1", "N V D"),
        (",N,V,D/N,3,2,5/V,0,4,4", "D=1 normalize", "N V D"),
        (",N,V,D/N,.4,.5,.1/V,0,.5,.5", "D=1", "N V D"),
        (",N,V,O,D/N,6,8,1,1/V,0,20,5,15/O,0,3,2,1", "D=1 normalize", "N V O D"),
        (",N,Total loss/N,.5,.5", "Totalloss=1", "N Total loss"),
        (",N,D/New,.5,.5/N,.5,.5", "D=1 start:New", "New N D"),
    ];
    for (text, settings, names) in cases {
        let model = matrix(text.replace('/', "\n"), settings)
            .unwrap_or_else(|error| panic!("{text}: {error}"))
            .content;
        assert_eq!(model.states().iter().chain(model.events()).join(" "), names, "{text}");
    }
}

#[test]
fn what_cannot_be_told_is_refused() {
    let cases = [
        (",N,D,X/N,4,1,5/X,4,1,5", "D=1", ErrorKind::Ambiguous),
        (",N,D,X/N,.8,.2,1", "D=1 X=0", ErrorKind::Ambiguous),
        (",N,D,Total/N,8,2,10", "D=1 Total=0", ErrorKind::Ambiguous),
        (",N,D/X,.5,.5/N,.5,.5", "D=1", ErrorKind::Ambiguous),
        (",N,V,D,Total/N,70,7,0,90/V,0,40,3,57/Total,70,47,3,147", "D=1", ErrorKind::BadSum),
        (",N,V,D/Total,5,90,30/N,70,7,0/V,0,40,3", "D=1", ErrorKind::BadSum),
    ];
    for (text, settings, kind) in cases {
        let error = matrix(text.replace('/', "\n"), &format!("{settings} normalize")).unwrap_err();
        assert!(error.kind() == kind && error.cause().contains("total"), "{text}: {error}");
    }
}
