//! The model file and the page that a fit writes.

use tstar::fit::FitOptions;
use tstar::formats::{ModelOptions, model_from_bytes};
use tstar::report::fit_html;
use tstar::solve;

use crate::drawn::Drawn;
use crate::support::{number, parse};
use crate::{fitted, with_event};

#[test]
fn the_file_reads_back_as_the_model_with_intervals_that_hold_the_fit_s() {
    let drawn = Drawn::new(8);
    let fit = fitted(&drawn.table, &drawn.options).content;
    let text = fit.to_toml();
    let model = parse(&fit.to_toml());
    assert!(text.starts_with(&format!("# Fitted by tstar to `visits.csv`: {} pairs", fit.pairs)));
    assert_eq!((&model, Some(solve(&model).period)), (&fit.model, fit.period));
    for entry in fit.transitions.iter().filter(|entry| !entry.held) {
        let interval = model.transition_interval(&entry.from, &entry.to).unwrap();
        assert!(
            [entry.low, entry.high]
                .iter()
                .all(|end| interval.holds(&number(&format!("{end:.15}"))))
        );
    }
}

#[test]
fn a_file_with_no_events_takes_them_where_its_comment_says() {
    let text =
        fitted("from,to,gap,count\nN,N,1,90\nN,V,1,10\nV,V,1,30\nV,N,1,10", &FitOptions::default())
            .content
            .to_toml();
    assert!(text.contains("#     V = { ..., D = CHANCE }") && text.contains("#     D = PENALTY"));
    let completed = text.replace("V = 0.75 }", "V = 0.75, D = 0.2 }") + "[penalties]\nD = 14";
    let mut options = ModelOptions::default();
    assert!(model_from_bytes("m.toml", completed.as_bytes(), &options).is_err());
    options.make_room_for_events = true;
    let model = model_from_bytes("m.toml", completed.as_bytes(), &options).unwrap().content;
    assert_eq!(model.transitions()[1], [number("0.2"), number("0.6")]);
    assert!(
        model.transition_interval("N", "V").is_some()
            && model.transition_interval("V", "N").is_none()
    );
}

#[test]
fn names_stay_text() {
    let name = "<script>\"&'#";
    let quoted = format!("\"{}\"", name.replace('"', "\"\""));
    let loaded =
        fitted(&format!("from,to,gap,count\n{quoted},{quoted},1,9\n{quoted},D,1,1"), &with_event());
    assert_eq!(parse(&loaded.content.to_toml()).states(), [name]);
    let page = fit_html(&loaded);
    assert!(!page.contains("<script") && page.contains("from &lt;script&gt;"));
}
