//! Matrices, in the shapes and spellings that people give them.

use tstar::formats::{InputError, ModelOptions, model_from_bytes, parse_model};
use tstar::{ErrorKind, Model};

use crate::saved::{assert_says, matrix, respellings};
use crate::support::{number, paper};

const MATRIX: &str = "from,N,V,O,D,C\nN,0.9125,0.0875,0,0,0\nV,0,0.825,0.1125,0.045,0.0175\nO,0,0,0.75,0.175,0.075\n";

fn matrix_with(bytes: &[u8], change: impl Fn(&mut ModelOptions)) -> Result<Model, InputError> {
    let mut options = ModelOptions::default();
    options.penalties = vec![("D".into(), number("14")), ("C".into(), number("5"))];
    change(&mut options);
    model_from_bytes("matrix.csv", bytes, &options).map(|loaded| loaded.content)
}

#[test]
fn a_respelled_matrix_is_the_same_model() {
    let mut all = respellings(MATRIX);
    let texts = [
        ("blanks", MATRIX.replace(",0,0,0\n", ",,,\n").replace(",0,0,", ",,,")),
        ("absorbing rows", format!("{MATRIX}D,0,0,0,1,0\nC,,,,,1\n")),
        ("no corner cell", MATRIX.replace("from,", "")),
        ("rows in another case", MATRIX.replace("\nV", "\nv")),
        (
            "shuffled percentages",
            ",D,O,N,C,V\nN,,,91.25,,8.75\nV,4.5,11.25,,1.75,82.5\nO,17.5,75,,7.5,\nD,100".into(),
        ),
        ("percent signs", MATRIX.replace("0.75", "75%")),
    ];
    all.extend(texts.map(|(way, text)| (way, text.into_bytes())));
    for (way, bytes) in all {
        assert_eq!(
            matrix_with(&bytes, |_| {}).unwrap_or_else(|error| panic!("{way}: {error}")),
            paper("p1", "14").without_closure(),
            "{way}"
        );
    }
}

#[test]
fn a_penalty_finds_its_column_in_another_case() {
    let model = matrix_with(MATRIX.replace(",D,C", ",d,c").as_bytes(), |_| {}).unwrap();
    assert_eq!(model.penalties(), ["14", "5"].map(number));
}

#[test]
fn a_transposed_matrix_is_reported_even_when_normalizing() {
    let by_columns = b"to,N,V,O\nN,0.9125,0,0\nV,0.0875,0.825,0\nO,0,0.1125,0.75\nD,0,0.045,0.175\nC,0,0.0175,0.075\n";
    assert!(
        matrix_with(by_columns, |options| options.normalize = true)
            .unwrap_err()
            .remedy()
            .contains("--transpose")
    );
    assert_eq!(
        matrix_with(by_columns, |options| options.transpose = true).unwrap(),
        paper("p1", "14").without_closure()
    );
}

#[test]
fn a_bad_matrix_is_refused_with_its_line() {
    let cases = [
        (MATRIX.replace("0.825", "0.8235"), 3, "row `V` sums to 0.9985"),
        (MATRIX.replace("0.175,0.075", ","), 4, "row `O` sums to 0.75"),
        (MATRIX.replace("0.825", "x"), 3, "from `V` to `V`, `x`, is not a number"),
        (MATRIX.replace("0.825", "-0.175"), 3, "is negative"),
        (MATRIX.replace("0.825", "0,825"), 3, "more cells than the header"),
        (MATRIX.replace("\nO", "\nQ"), 4, "`Q` has no column"),
        (MATRIX.replace("\nO", "\nV"), 4, "is there twice"),
        (MATRIX.replace(",C\n", ",C,X\n"), 1, "--penalty X=X"),
        (MATRIX.replace("0.825", "\"0.825"), 3, "not closed"),
        ("a,b\nc,d\n".into(), 1, "no row names the states"),
    ];
    for (text, line, expected) in cases {
        let error = matrix_with(text.as_bytes(), |_| {}).unwrap_err();
        assert!(
            error.to_string().contains(expected) && error.line() == Some(line),
            "{expected}: {error}"
        );
    }
}

/// Three states and an event, under any names.
fn small([n, v, o, d]: [&str; 4]) -> Model {
    parse_model(&format!(
        "transitions.'{n}' = {{ '{n}' = 0.9, '{v}' = 0.1 }}
         transitions.'{v}' = {{ '{v}' = 0.8, '{o}' = 0.15, '{d}' = 0.05 }}
         transitions.'{o}' = {{ '{o}' = 0.7, '{d}' = 0.3 }}
         penalties.'{d}' = 14"
    ))
    .unwrap()
}

/// Each text is the small model, with a note. In a text, `/` ends a line.
fn assert_all_are(names: [&str; 4], cases: &[(&str, &str)]) {
    for (text, note) in cases {
        let penalty = format!("{}=14", names[3].replace(' ', "."));
        let loaded = matrix(text.replace('/', "\n"), &penalty)
            .unwrap_or_else(|error| panic!("{text}: {error}"));
        assert_eq!(loaded.content, small(names), "{text}");
        assert_says(&loaded.notes, note);
        assert_eq!(loaded.warnings, [""; 0], "{text}");
    }
}

#[test]
fn each_shape_is_read_and_has_its_note() {
    assert_all_are(
        ["N", "V", "O", "D"],
        &[
            ("from,to,p/N,N,.9/N,V,.1/V,V,.8/V,O,.15/V,D,.05/O,O,.7/O,D,.3", "a list of moves"),
            (
                "N,N,.9/N,V,.1/V,V,.8/V,O,.15/V,D,.05/O,O,.7/O,D,.3/D,D,1/Source: a survey",
                "a list of moves",
            ),
            (
                ",next,now,p/0,N,N,.9/1,V,N,.1/2,V,V,.8/3,O,V,.15/4,D,V,.05/5,O,O,.7/6,D,O,.3",
                "from the state in column 3",
            ),
            (
                "n,prob,to,from/9,.9,N,N/1,.1,V,N/16,.8,V,V/3,.15,O,V/1,.05,D,V/7,.7,O,O/3,.3,D,O",
                "number in column 2",
            ),
            (
                "  from to p/1 N N .9/2 N V .1/3 V V .8/4 V O .15/5 V D .05/6 O O .7/7 O D .3",
                "a list of moves",
            ),
            ("to N V O D/from/N .9 .1 0 0/V 0 .8 .15 .05/O 0 0 .7 .3", "spaces between"),
            (
                "# Moves/| | N | V | O | D |/|--|--|--|--|--|/| **N** |.9|.1|||/|V||.8|.15|.05|/|O|||.7|.3|",
                "Markdown",
            ),
            ("N,V,O,D/.9,.1,0,0/0,.8,.15,.05/0,0,.7,.3", "rows have no names"),
            ("D,N,V,O/0,.9,.1,0/.05,0,.8,.15/.3,0,0,.7", "rows have no names"),
            ("# N V O D/.9 .1 0 0/0 .8 .15 .05/0 0 .7 .3/0 0 0 1", "rows have no names"),
            ("N,.9,.1,0,0/V,0,.8,.15,.05/O,0,0,.7,.3/D,0,0,0,1", "columns have no names"),
            (",N,V,O,D/N,.9,.1,–,–/V,–,.8,.15,.05/O,–,–,.7,.3", "read as 0"),
            (
                ",N,V,O,D/N,.9,.1,0,0/V,0,.8,.15,.05/O,0,0,.7,.3/D,NaN,NaN,NaN,NaN",
                "row `D` has no numbers",
            ),
            (
                ",N,V,O,D/N,.9,.1,0,0/V,0,.8,.15,.05/O,0,0,.7,.3//Source: a survey, 2025/* rounded",
                "and 1 more",
            ),
            (",from,N,V,O,D/0,N,.9,.1,0,0/1,V,0,.8,.15,.05/2,O,0,0,.7,.3", "to the left"),
            ("D,N,V,O/N,0,.9,.1,0/V,.05,0,.8,.15/O,.3,0,0,.7", "starts in `N`"),
            (",N,V,O,D/N,.9,.1,0,-1.1e-16/V,0,.8,.15,.05/O,0,0,.7,.3", "below 0"),
        ],
    );
}

#[test]
fn states_may_be_numbers_in_any_spelling() {
    assert_all_are(
        ["1", "2", "3", "4"],
        &[
            (".9,.1,0,0/0,.8,.15,.05/0,0,.7,.3", "no names"),
            ("9e-1 1e-1 0e0 0e0/0 .8 .15 .05/0 0 .7 .3/0 0 0 1", "no names"),
            ("[[.9 .1 0. 0.]/ [0. .8 .15 .05]/ [0. 0. .7 .3 ]]", "no names"),
            ("A title/90;10;0;0/0;80;15;5/0;0;70;30/0;0;0;100", "no names"),
            ("1,2,3,4/.9,.1,0,0/0,.8,.15,.05/0,0,.7,.3/0,0,0,1", "rows have no names"),
            ("1,.9,.1,0,0/2,0,.8,.15,.05/3,0,0,.7,.3/4,0,0,0,1", "columns have no names"),
            ("0,1,2,3,4/1,.9,.1,0,0/2,0,.8,.15,.05/3,0,0,.7,.3", "starts in `1`"),
            ("1 2 3 4/1 .9 .1 0 0/2 0 .8 .15 .05/3 0 0 .7 .3", "starts in `1`"),
            (",1,2,3,4/1.0,.9,.1,0,0/2.0,0,.8,.15,.05/3.0,0,0,.7,.3", "for one state"),
            (",X1,X2,X3,X4/1,.9,.1,0,0/2,0,.8,.15,.05/3,0,0,.7,.3/4,0,0,0,1", "for one state"),
            (",V1,V2,V3,V4/1,.9,.1,0,0/2,0,.8,.15,.05/3,0,0,.7,.3", "starts in `1`"),
            (
                "  [,1] [,2] [,3] [,4]/[1,] .9 .1 0 0/[2,] 0 .8 .15 .05/[3,] 0 0 .7 .3",
                "spaces between",
            ),
            ("a,b,share/1,1,.9/1,2,.1/2,2,.8/2,3,.15/2,4,.05/3,3,.7/3,4,.3", "a list of moves"),
        ],
    );
    let dotted = ",S.1,S.2,S.3,S.4/S 1,.9,.1,0,0/S 2,0,.8,.15,.05/S 3,0,0,.7,.3/S 4,0,0,0,1";
    assert_all_are(["S 1", "S 2", "S 3", "S 4"], &[(dotted, "for one state")]);
}

#[test]
fn a_shape_that_could_mean_two_things_is_refused() {
    let cases = [
        ("from,to,p/N,N,.5/N,D,.25/N,D,.25", "D=1", "is there twice"),
        ("from,to,p/N,N,about 9/N,V,1/V,V,4/V,D,1", "D=1 normalize", "is not a number"),
        ("from,to,p/N,N,NA/N,V,1/V,V,4/V,D,1", "D=1 normalize", "write 0 if"),
        ("to N  V  D/N .9 .1  0/V    .8 .2", "D=1", "fewer cells than the header"),
        (".9,.1,0/0,.8,.2", "", "2 rows for 3 columns"),
        ("from,N,V,D/A,.9,.1,0/B,0,.8,.2/C,0,0,1", "D=1", "no row names the states"),
        (",N,V,D/N,.9,NA,.1/V,0,.8,.2", "D=1", "write 0 if"),
        (",N,V,D/N,9,1,0/W,0,8,2", "D=1 normalize", "row `W` has no column"),
        ("1,9,1,0,0/2,0,8,1,1/3,0,0,7,3", "4=1 normalize", "no row names the states"),
        ("from,N,V,D/N,9,1,0,5/V,0,8,2,3", "D=1 normalize", "a column has no heading"),
        ("a,b,n/N,N,9/D,N,1", "D=1 normalize", "--transpose"),
    ];
    for (text, settings, expected) in cases {
        let error = matrix(text.replace('/', "\n"), settings).unwrap_err().to_string();
        assert!(error.contains(expected), "{text}: {error}");
    }
}

#[test]
fn a_state_that_is_never_entered_needs_no_column() {
    let loaded = matrix("prev,D,N\nNew,0,1\nN,0.25,0.75", "D=7").unwrap();
    let expected = "transitions.New.N = 1\ntransitions.N = { N = 0.75, D = 0.25 }\npenalties.D = 7";
    assert_eq!(loaded.content, parse_model(expected).unwrap());
    assert_says(&loaded.notes, "no column for `New`");
    for near_a_mean in
        [",V,O,D\nN,1,0,0\nV,.8,.15,.05\nO,0,.7,.3", ",V,O,D\nN,.6,.3,.1\nV,.8,.15,.05\nO,0,.7,.3"]
    {
        assert_eq!(matrix(near_a_mean, "D=14").unwrap().content.states(), ["N", "V", "O"]);
    }
}

#[test]
fn a_state_that_may_count_missing_values_is_warned_of() {
    let loaded = matrix(",N,D,NA\nN,90,3,7\nNA,5,0,0", "D=14 normalize").unwrap();
    assert_says(&loaded.warnings, "`NA` was read as a state");
}

#[test]
fn a_start_that_cuts_states_off_is_warned_of() {
    let sorted = "prev,Failed,Fair,Good\nFair,.2,.8,0\nGood,0,.1,.9";
    assert_says(&matrix(sorted, "Failed=9").unwrap().warnings, "can never reach `Good`; --start");
    let named = matrix(sorted, "Failed=9 start:fair").unwrap();
    assert_says(&named.notes, "starts in `Fair`");
    assert!(named.warnings.is_empty());
}

#[test]
fn what_floats_leave_over_is_divided_out() {
    let thirds = parse_model("transitions.N = { N = '2/3', D = '1/3' }\npenalties.D = 1").unwrap();
    for row in ["0.6666666666666666,0.3333333333333333", "66.66666666666666,33.33333333333333"] {
        let loaded = matrix(format!(",N,D\nN,{row}"), "D=1").unwrap();
        assert_eq!(loaded.content, thirds);
        assert_says(&loaded.notes, "floating-point");
    }
    let toml =
        "transitions.N = { N = 0.6666666666666666, D = 0.3333333333333333 }\npenalties.D = 1";
    assert_eq!(parse_model(toml).unwrap(), thirds);
}

#[test]
fn normalizing_is_recommended_only_for_counts_and_rounded_figures() {
    let cases = [
        ("N,73,7,0/V,0,47,3", true),
        ("N,.333,.333,.333/V,0,.8,.2", true),
        ("N,33.3,33.3,33.3/V,0,80,20", true),
        ("N,.66666667,.33333334,0/V,0,.8,.2", true),
        ("N,.9125,.086,0/V,0,.8,.2", false),
        ("N,.900005,.1,0/V,0,.8,.2", false),
        ("N,0,.1,0/V,0,.8,.2", false),
        ("N,.333,.333,.333/V,0,.8,.02", false),
        ("N,1.8,.2,1/V,0,1.6,.4", false),
    ];
    for (rows, is_recommended) in cases {
        let error = matrix(format!(",N,V,D/{rows}").replace('/', "\n"), "D=1").unwrap_err();
        assert_eq!(
            (error.kind(), error.remedy().contains("--normalize")),
            (ErrorKind::BadSum, is_recommended),
            "{error}"
        );
    }
    let mistyped = matrix(",N,V,D\nN,.9,.01,0\nV,0,.8,.2", "D=1 normalize").unwrap();
    assert_says(&mistyped.warnings, "row `N` sums to 0.91");
}
