//! What a heading suggests that its column holds.

use crate::table::words;

// The usual headings for each role, folded, in the order in which they are tried.
pub(super) const FACILITY: &[&str] = &["facility", "feinumber", "fei", "facilityid"];
pub(super) const NAME: &[&str] = &["legalname", "name", "facilityname", "firmname"];
pub(super) const CLASS: &[&str] = &["classification", "classificationcode"];
pub(super) const DATE: &[&str] = &[FDA_DATE, "date", "inspectiondate"];
pub(super) const FDA_DATE: &str = "inspectionenddate";

const PLACES: &[&str] = &["facility", "site", "plant", "establishment", "fei"];
const CODES: &[&str] = &["id", "identifier", "number", "no", "nr", "num", "code", "key"];
const REGISTERS: &[&str] = &["license", "licence", "permit", "registration", "duns"];
const RESULTS: &[&str] = &[
    "state",
    "result",
    "results",
    "outcome",
    "classification",
    "class",
    "rating",
    "grade",
    "condition",
    "finding",
    "findings",
];
const VISITS: &[&str] = &["inspection", "inspected", "visit", "visited", "audit", "observation"];
/// These leave a heading about the row's own visit.
const QUALIFIERS: &[&str] =
    &["of", "on", "at", "last", "latest", "current", "final", "overall", "end", "code", "health"];
const OTHER_VISITS: &[&str] =
    &["previous", "prev", "prior", "old", "former", "lag", "next", "expected", "predicted"];

/// Whether a folded heading is a usual one for any role.
pub(super) fn is_usual(heading: &str) -> bool {
    let usual = [FACILITY, NAME, CLASS, &["state"]];
    is_usual_time(heading) || usual.iter().any(|usual| usual.contains(&heading))
}

/// The same for a column that says when a visit was.
pub(super) fn is_usual_time(heading: &str) -> bool {
    DATE.contains(&heading) || ["elapsed", "period"].contains(&heading)
}

/// As `FEI Number` and `site_id` do. An `Inspection ID` does not.
pub(super) fn identifies_facility(heading: &str) -> bool {
    let words = Words::of(heading);
    words.are_among(&[PLACES, CODES])
        && (words.include(&["fei"]) || words.include(PLACES) && words.include(CODES))
}

/// As `License #` and `Permit No.` do, which a facility may have several of.
pub(super) fn is_of_a_register(heading: &str) -> bool {
    let words = Words::of(heading);
    words.include(REGISTERS) && words.are_among(&[REGISTERS, PLACES, CODES])
}

/// As `id` does, which could number facilities or rows.
pub(super) fn is_bare_identifier(heading: &str) -> bool {
    matches!(Words::of(heading).0.as_slice(), [only] if only == "id" || only == "identifier")
}

/// As `Results` and `Inspection Outcome` are. A `Risk Rating` is not.
pub(super) fn is_of_results(heading: &str) -> bool {
    let words = Words::of(heading);
    words.include(RESULTS) && words.are_among(&[RESULTS, VISITS, QUALIFIERS])
}

/// As `Visit Date` and `Last Inspected` are. A `Report Date` is not.
pub(super) fn is_of_visit_dates(heading: &str) -> bool {
    let words = Words::of(heading);
    let dates: &[&str] = &["date"];
    (words.include(dates) || words.include(VISITS)) && words.are_among(&[dates, VISITS, QUALIFIERS])
}

/// As `type` and `Inspection Reason` are. A `Facility Type` is not.
pub(super) fn is_of_visit_kinds(heading: &str) -> bool {
    let words = Words::of(heading);
    let kinds: &[&str] = &["type", "kind", "reason", "purpose"];
    words.include(kinds) && words.are_among(&[kinds, VISITS, &["of", "for", "code"]])
}

/// As `Previous Result` is.
pub(super) fn is_of_another_visit(heading: &str) -> bool {
    Words::of(heading).include(OTHER_VISITS)
}

/// As `months_ago` and `Days since last visit` do. `months_since_entry` counts forwards.
pub(super) fn counts_back(heading: &str) -> bool {
    let words = Words::of(heading);
    words.include(&["ago", "elapsed"])
        || words.include(&["since"]) && (words.include(&["last"]) || words.include(VISITS))
}

/// As `months_ago` and `Elapsed periods` do. `days_ago` is in other units than a period's usual one.
pub(super) fn counts_periods_back(heading: &str) -> bool {
    let words = Words::of(heading);
    let back: &[&str] = &["ago", "elapsed"];
    words.include(back) && words.are_among(&[back, &["months", "periods", "time"]])
}

/// As the words of `FY2021` and `rating_2021` are. Those of `cost 2021` are not.
pub(super) fn is_beside_a_year(words: &str) -> bool {
    Words::of(words).are_among(&[&["year", "y", "yr", "fy", "cy", "status"], RESULTS, VISITS])
}

/// As those of `period 3` and `state_t3` are. `visit 3` counts visits, and not time.
pub(super) fn is_beside_a_period(words: &str) -> bool {
    let words = Words::of(words);
    let periods: &[&str] = &["period", "t", "time"];
    words.include(periods) && words.are_among(&[periods, RESULTS])
}

struct Words(Vec<String>);

impl Words {
    fn of(heading: &str) -> Self {
        Self(words(heading))
    }

    fn include(&self, wanted: &[&str]) -> bool {
        self.0.iter().any(|word| wanted.contains(&word.as_str()))
    }

    /// A number may follow a heading that a program found twice.
    fn are_among(&self, lists: &[&[&str]]) -> bool {
        let mut words = self.0.iter().map(|word| word.trim_end_matches(char::is_numeric));
        words.all(|word| word.is_empty() || lists.iter().any(|list| list.contains(&word)))
    }
}
