//! Ways in which people save a table, and reading it back.

use itertools::Itertools;
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};
use tstar::Model;
use tstar::formats::{
    InputError, Inspections, Loaded, ModelOptions, PortfolioOptions, model_from_bytes,
    portfolio_from_bytes,
};
use tstar::portfolio::Method;

use crate::support::{number, paper};

/// Reads a matrix with options such as `D=14 normalize start:N`.
pub fn matrix(bytes: impl AsRef<[u8]>, settings: &str) -> Result<Loaded<Model>, InputError> {
    let mut options = ModelOptions::default();
    for setting in settings.split_whitespace() {
        match (setting, setting.split_once('='), setting.strip_prefix("start:")) {
            ("normalize", ..) => options.normalize = true,
            ("transpose", ..) => options.transpose = true,
            (_, Some((event, penalty)), _) => {
                options.penalties.push((event.into(), number(penalty)))
            }
            (_, _, start) => options.start = Some(start.unwrap().into()),
        }
    }
    model_from_bytes("matrix.csv", bytes.as_ref(), &options)
}

/// Reads a portfolio that follows the paper's first model.
pub fn sites(
    bytes: impl AsRef<[u8]>,
    change: impl Fn(&mut PortfolioOptions),
) -> Result<Loaded<Inspections>, InputError> {
    sites_of(&paper("p1", "14"), bytes, change)
}

pub fn sites_of(
    model: &Model,
    bytes: impl AsRef<[u8]>,
    change: impl Fn(&mut PortfolioOptions),
) -> Result<Loaded<Inspections>, InputError> {
    let mut options = PortfolioOptions::default();
    options.as_of = Some((2026, 3, 4));
    change(&mut options);
    portfolio_from_bytes("sites.csv", bytes.as_ref(), model, &options)
}

#[track_caller]
pub fn assert_says(notes: &[String], expected: &str) {
    assert!(notes.iter().any(|note| note.contains(expected)), "{expected}: {notes:?}");
}

/// Each facility, with its name, state, periods elapsed and score.
pub fn summary(inspections: &Inspections) -> Vec<String> {
    let ranking = inspections.portfolio.rank(Method::default(), |_| {}).unwrap();
    ranking
        .iter()
        .map(|site| {
            format!(
                "{}|{}|{}|{}|{:.9}",
                site.facility, site.name, site.state, site.elapsed, site.score
            )
        })
        .collect()
}

pub fn workbook(text: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    workbook.add_worksheet();
    let sheet = workbook.add_worksheet();
    sheet.write(0, 0, "A title").unwrap();
    for (line, row) in text.lines().zip(2..) {
        for (cell, column) in line.split(',').zip(1..).filter(|(cell, _)| !cell.is_empty()) {
            match (cell.split('/').collect_array(), cell.parse::<f64>()) {
                (Some([month, day, year]), _) => {
                    let date =
                        ExcelDateTime::parse_from_str(&format!("{year}-{month}-{day}")).unwrap();
                    sheet.write_with_format(
                        row,
                        column,
                        date,
                        &Format::new().set_num_format("dd/mm/yyyy"),
                    )
                }
                (_, Ok(number)) if !cell.starts_with("00") => sheet.write(row, column, number),
                _ => sheet.write(row, column, cell),
            }
            .unwrap();
        }
    }
    workbook.save_to_buffer().unwrap()
}

pub fn respellings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let each_cell = |change: fn(&str) -> String| {
        text.lines().map(|line| line.split(',').map(change).join(",")).join("\n")
    };
    let continental =
        text.replace(',', ";").replace(".D", "@").replace('.', ",").replace('@', ".D");
    let tabs = text.replace(',', "\t");
    vec![
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        (
            "UTF-16 with tabs",
            format!("\u{feff}{tabs}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ),
        ("Windows-1252", text.chars().map(|letter| letter as u8).collect()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("semicolons and decimal commas", continental.clone().into()),
        ("a sep line", format!("sep=;\r\n{continental}").into()),
        ("title rows", format!("Figures, as of today\nNot for release,,,\n\n{text}").into()),
        ("empty rows", text.replace('\n', "\n\n,,,\n").into()),
        ("quotes", each_cell(|cell| format!("\"{cell}\"")).into()),
        ("spaces", each_cell(|cell| format!(" {cell}\u{a0}")).into()),
        ("trailing delimiters", text.replace('\n', ",,\n").into()),
        ("a workbook", workbook(text)),
    ]
}
