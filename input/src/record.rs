//! One record of delimited text, by RFC 4180.
//!
//! The `csv` crate never refuses a quote that is left open, and reads the rest of the file into one
//! cell. That loses rows in silence, so the splitting is done here.

use std::borrow::Cow;

use super::Fault;

pub(super) const MOST_COLUMNS: usize = 2000;

/// A cell, trimmed and without its quotes.
pub(super) type Cell<'a> = Cow<'a, str>;

/// Without spaces, and without the byte order mark that a joined file leaves behind.
fn trim(text: &str) -> &str {
    text.trim_matches(|letter: char| letter.is_whitespace() || letter == '\u{feff}')
}

fn trim_cell(cell: Cell) -> Cell {
    match cell {
        Cow::Borrowed(text) => Cow::Borrowed(trim(text)),
        Cow::Owned(text) => Cow::Owned(trim(&text).to_string()),
    }
}

/// Puts the cells of the record at the start of `text` into `cells`, without the empty ones at the
/// end, and returns the text after it. With a space as the `delimiter`, a run of spaces is one.
pub(super) fn split<'a>(
    text: &'a str,
    delimiter: u8,
    cells: &mut Vec<Cell<'a>>,
) -> Result<&'a str, Fault> {
    cells.clear();
    let mut rest = text;
    let mut empty_cells = 0;
    loop {
        rest = rest.trim_start_matches([' ', '\u{feff}']);
        let (cell, after) = match quoted_cell(rest, delimiter)? {
            Some(quoted) => quoted,
            None => plain_cell(rest, delimiter),
        };
        let cell = trim_cell(cell);
        if cell.is_empty() {
            empty_cells += 1;
        } else if cells.len() + empty_cells >= MOST_COLUMNS {
            return Err(format!("there are more than the limit of {MOST_COLUMNS} columns"));
        } else {
            cells.resize(cells.len() + std::mem::take(&mut empty_cells), Cow::Borrowed(""));
            cells.push(cell);
        }
        match after.as_bytes().first() {
            None => return Ok(after),
            Some(b'\n') => return Ok(&after[1..]),
            Some(_) => rest = &after[1..],
        }
    }
}

/// The cell, and the text from the delimiter or the line's end on.
fn plain_cell(text: &str, delimiter: u8) -> (Cell<'_>, &str) {
    let end = text.bytes().position(|byte| byte == delimiter || byte == b'\n');
    let (cell, after) = text.split_at(end.unwrap_or(text.len()));
    (Cow::Borrowed(cell), after)
}

/// Likewise, if the cell is in quotes. One such as `"best" run` is not, and is taken as it stands.
fn quoted_cell(text: &str, delimiter: u8) -> Result<Option<(Cell<'_>, &str)>, Fault> {
    let Some(inside) = text.strip_prefix('"') else { return Ok(None) };
    let never_closed = || "a quote opens here, and is never closed".to_string();
    // R separates by spaces, and writes a quote inside a cell after a backslash.
    let is_escaped = |quote: usize| {
        let is_last = matches!(inside.as_bytes().get(quote + 1), None | Some(b' ' | b'\n'));
        delimiter == b' ' && inside[..quote].ends_with('\\') && !is_last
    };
    let mut searched = 0;
    let closing = loop {
        let quote = searched + inside[searched..].find('"').ok_or_else(never_closed)?;
        if is_escaped(quote) {
            searched = quote + 1;
        } else if inside[quote + 1..].starts_with('"') {
            searched = quote + 2;
        } else {
            break quote;
        }
    };

    let content = &inside[..closing];
    let (trailing, after) = plain_cell(&inside[closing + 1..], delimiter);
    if !trim(&trailing).is_empty() {
        return if content.contains('\n') { Err(never_closed()) } else { Ok(None) };
    }
    let cell = match content.contains('"') {
        true if delimiter == b' ' => content.replace("\\\"", "\"").replace("\"\"", "\"").into(),
        true => content.replace("\"\"", "\"").into(),
        false => content.into(),
    };
    Ok(Some((cell, after)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn cells(text: &str, delimiter: u8) -> Result<Vec<Cell<'_>>, Fault> {
        let mut cells = Vec::new();
        split(text, delimiter, &mut cells).map(|_| cells)
    }

    #[test]
    fn quotes_are_read_as_people_write_them() {
        assert_eq!(cells("a, \"b,c\" ,5\" disk,,\nnext", b',').unwrap(), ["a", "b,c", "5\" disk"]);
        assert_eq!(cells("\"best\" run,,1", b',').unwrap(), ["\"best\" run", "", "1"]);
        assert_eq!(cells("  \"a \\\"b\\\"\"   2 ", b' ').unwrap(), ["a \"b\"", "2"]);
    }

    #[test]
    fn an_open_quote_is_refused() {
        assert!(cells("a,\"best\nb,1\n", b',').is_err());
        assert!(cells("a,\"best\nb,\"worst\n", b',').is_err());
    }

    proptest! {
        #![proptest_config(crate::seeded(1000))]

        #[test]
        fn what_the_csv_crate_writes_is_read_back(
            record in prop::collection::vec("[a\",;|é]([a\",;|\t\n ]{0,5}[a\",;|])?", 1..6),
            delimiter in prop::sample::select(b",;|\t ".to_vec()),
        ) {
            let mut writer = csv::WriterBuilder::new().delimiter(delimiter).from_writer(Vec::new());
            writer.write_record(&record).unwrap();
            let text = String::from_utf8(writer.into_inner().unwrap()).unwrap();
            prop_assert_eq!(cells(&text, delimiter).unwrap(), record);
        }
    }
}
