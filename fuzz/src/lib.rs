//! What the fuzz targets share: inputs from bytes, and assertions.

use std::io::{Cursor, Write};

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use tstar::formats::{parse_model, to_toml};
use tstar::portfolio::{InstructionSet, Method, Portfolio};
use tstar::{BigRational, Model};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

pub fn fraction(above: u32, below: u32) -> BigRational {
    BigRational::new(above.into(), below.into())
}

/// A model of up to five states and three events, with no horizon.
pub fn model(bytes: &mut Unstructured) -> Result<Model> {
    let states = bytes.int_in_range(1..=5)?;
    let events = bytes.int_in_range(1..=3)?;
    let (recovery, closure): (bool, bool) = bytes.arbitrary()?;
    let name = |index: usize| format!("{}{index}", if index < states { 'S' } else { 'E' });
    let mut builder = Model::builder();
    let mut unplaced = 4;
    for from in 0..states {
        let mut total = 0;
        for to in if recovery { 0 } else { from }..states + events {
            let count = bytes.int_in_range(0..=15)?;
            total += count;
            builder.transition(&name(from), &name(to), fraction(count, 1));
        }
        if total == 0 {
            builder.transition(
                &name(from),
                &name((from + 1) % states).max(name(from)),
                fraction(1, 1),
            );
        }
        let elsewhere = if from + 1 < states { bytes.int_in_range(0..=unplaced)? } else { 0 };
        builder.start_chance(&name(from), fraction(unplaced - elsewhere, 4));
        unplaced = elsewhere;
        if closure {
            builder.closure_chance(&name(from), fraction(bytes.int_in_range(0..=8)?, 8));
        }
    }
    for event in states..states + events {
        builder.penalty(&name(event), fraction(bytes.int_in_range(0..=255)?, 4));
    }
    if closure {
        builder.closure_penalty(fraction(bytes.int_in_range(0..=255)?, 8));
    }
    Ok(builder.normalize(true).build().expect("the description is valid"))
}

pub fn with_horizon(model: &Model, horizon: usize) -> Model {
    model.to_builder().horizon(Some(horizon)).build().expect("the horizon is valid")
}

/// The first period with the highest of the values, and that value.
pub fn first_best(values: &[BigRational]) -> (usize, &BigRational) {
    (1..values.len() + 1)
        .zip(values)
        .rev()
        .max_by_key(|(_, value)| *value)
        .expect("there is a value")
}

/// Asserts that every instruction set gives the exact order and waits, and close scores.
pub fn assert_methods_agree(portfolio: &Portfolio) {
    let exact = portfolio.rank(Method::Exact, |_| {}).expect("it is within the work limit");
    for instructions in InstructionSet::available() {
        let fast = portfolio.rank(Method::Fast(instructions), |_| {}).expect("so is this");
        for (fast, exact) in fast.iter().zip(exact.iter()) {
            assert_eq!((fast.facility, fast.due_in), (exact.facility, exact.due_in));
            assert!(fast.score == exact.score || (fast.score - exact.score).abs() < 5e-10);
        }
    }
}

/// Asserts that a model's rows sum to 1, and that it survives being written and read back.
pub fn assert_valid(model: &Model) {
    for (moves, events) in model.transitions().iter().zip(model.event_chances()) {
        assert_eq!(moves.iter().chain(events).sum::<BigRational>(), fraction(1, 1));
    }
    assert_eq!(parse_model(&to_toml(model)).expect("it reads back"), *model);
}

/// The bytes as they are, or if they start with `<`, an xlsx or ods file that has them inside.
/// Mutating a real workbook would only break its checksums.
pub fn table(bytes: &[u8]) -> Vec<u8> {
    if !bytes.starts_with(b"<") {
        return bytes.to_vec();
    } else if bytes.starts_with(b"<office") {
        let kind = b"application/vnd.oasis.opendocument.spreadsheet";
        let manifest = b"<manifest:manifest/>";
        return zipped(&[
            ("mimetype", kind),
            ("META-INF/manifest.xml", manifest),
            ("content.xml", bytes),
        ]);
    }
    let relation = |kind: &str, target: &str| {
        format!(
            r#"<Relationships><Relationship Id="r" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>"#
        )
    };
    let root = relation("officeDocument", "xl/workbook.xml");
    let sheets = relation("worksheet", "worksheets/s.xml");
    let parts: [(&str, &[u8]); 6] = [
        ("_rels/.rels", root.as_bytes()),
        ("xl/_rels/workbook.xml.rels", sheets.as_bytes()),
        (
            "xl/workbook.xml",
            br#"<workbook><sheets><sheet name="s" sheetId="1" r:id="r"/></sheets><calcPr fullCalcOnLoad="1"/></workbook>"#,
        ),
        ("xl/sharedStrings.xml", b"<sst><si><t>N</t></si></sst>"),
        (
            "xl/styles.xml",
            br#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>"#,
        ),
        ("xl/worksheets/s.xml", bytes),
    ];
    zipped(&parts)
}

fn zipped(parts: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for &(name, contents) in parts {
        archive
            .start_file(
                name,
                SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
            )
            .expect("it is in memory");
        archive.write_all(contents).expect("it is in memory");
    }
    archive.finish().expect("it is in memory").into_inner()
}

/// The library catches calamine's panics and reports a damaged file. The fuzzer would stop at them first.
pub fn allow_caught_panics() {
    let report = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("calamine")) {
            report(panic);
        }
    }));
}
