//! Tables that were laid out for the eye, rewritten with tabs. Each line stays where it was.

use itertools::Itertools;

use super::split::Dialect;

/// That of all the text that is written here.
pub(super) const TABS: Dialect = Dialect { delimiter: b'\t', line_end: b'\n' };

/// How far down a text Markdown's rule is looked for.
const MAX_LINES_ABOVE_RULE: usize = 100;

/// Appends a cell, so that it is read back as one, on one line.
pub(super) fn push_cell(text: &mut String, cell: &str) {
    let cell = cell.replace(char::is_control, " ");
    if cell.contains('"') {
        *text += &format!("\"{}\"", cell.replace('"', "\"\""));
    } else {
        *text += &cell;
    }
}

/// Whether the text has the rule that Markdown puts under a table's header.
pub(super) fn is_markdown(text: &str) -> bool {
    let mut neighbours = lines(text).take(MAX_LINES_ABOVE_RULE).tuple_windows();
    neighbours.any(|(above, line)| above.contains('|') && is_rule(line))
}

/// A table in Markdown. Any other line becomes one cell, as a title or a footnote is.
pub(super) fn from_markdown(text: &str) -> String {
    rewrite(text, |line| {
        if is_rule(line) {
            return Vec::new();
        }
        // An escaped bar hides as a NUL while the line is split.
        let line = line.trim().replace("\\|", "\0");
        let line = line.strip_prefix('|').unwrap_or(&line);
        let cells = line.strip_suffix('|').unwrap_or(line).split('|');
        cells
            .map(|cell| without_emphasis(cell.trim()).replace('\0', "|").replace("\\_", "_"))
            .collect()
    })
}

/// Cells with any number of spaces between them, as R and numpy write. Quotes keep words together.
pub(super) fn from_spaces(text: &str) -> String {
    rewrite(text, |line| {
        // numpy prints a row in brackets. R's are around its labels.
        let is_in_brackets = line.ends_with(']') && !line.contains(",]") && !line.contains("[,");
        let line = if is_in_brackets { line.trim_matches(['[', ']', ' ']) } else { line };
        let mut cells = Vec::new();
        let mut rest = line.trim_start();
        while !rest.is_empty() {
            let in_quotes = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
            let (cell, after) = in_quotes.or_else(|| rest.split_once(' ')).unwrap_or((rest, ""));
            cells.push(cell.to_owned());
            rest = after.trim_start();
        }
        cells
    })
}

fn rewrite(text: &str, cells_of: impl Fn(&str) -> Vec<String>) -> String {
    let mut rewritten = String::with_capacity(text.len());
    for line in lines(text) {
        for (at, cell) in cells_of(line).iter().enumerate() {
            rewritten.extend((at > 0).then_some('\t'));
            push_cell(&mut rewritten, cell);
        }
        rewritten.push('\n');
    }
    rewritten
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let line_end = if text.trim_end().contains('\n') { '\n' } else { '\r' };
    text.split(line_end).map(str::trim_end)
}

fn is_rule(line: &str) -> bool {
    line.contains('|')
        && (line.contains("--")
            || line.contains(":-")
            || line.contains("-:")
            || line.contains("|-|"))
        && line.chars().all(|mark| "|-:+ \t".contains(mark))
}

fn without_emphasis(cell: &str) -> &str {
    let inside = |mark: &str| cell.strip_prefix(mark)?.strip_suffix(mark);
    ["**", "__", "*", "`"].into_iter().find_map(inside).unwrap_or(cell)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markdown_loses_its_bars_its_rule_and_its_emphasis() {
        let text = "# Title, \"quoted\"\n| | **a\\|b** |\n|:--|--:|\nx | 1";
        assert!(is_markdown(text) && !is_markdown("a|b\n-|-\n1|2"));
        assert_eq!(from_markdown(text), "\"# Title, \"\"quoted\"\"\"\n\ta|b\n\nx\t1\n");
    }

    #[test]
    fn spaces_part_cells_except_within_quotes() {
        assert_eq!(from_spaces("   a  \"b c\"\r\n\"\" 0,5 1"), "a\tb c\n\t0,5\t1\n");
    }
}
