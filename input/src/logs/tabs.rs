//! Tables whose columns are lined up by eye, with as many tabs as it takes.

use super::header::Header;
use crate::sheet::Record;

fn filled(row: &Record) -> usize {
    row.cells.iter().filter(|cell| !cell.is_empty()).count()
}

/// The `text` with one tab between cells, if its `sample` has values under no heading and the extra
/// tabs explain that. Otherwise two tabs have an empty cell between them.
pub(super) fn straightened(text: &str, header: &Header, sample: &[Record]) -> Option<String> {
    let is_named = |column: usize| header.names.get(column).is_some_and(|name| !name.is_empty());
    // The first column may be pandas' index, which has no heading.
    let is_astray = |row: &Record| {
        (1..row.cells.len()).any(|column| !row.cell(column).is_empty() && !is_named(column))
    };
    if !text.contains("\t\t") || !sample.iter().any(is_astray) {
        return None;
    }
    let named = (0..header.names.len()).filter(|&column| is_named(column)).count();
    let heading = text.lines().nth(header.line - 1)?;
    let rows = || header.body.clone().map_while(Result::ok).filter(|row| !row.starts_with_hash);
    let is_heading = |row: &Record| row.cells == header.names;
    let is_every_row_full = rows().all(|row| filled(&row) == named);
    let is_only_the_header = rows().all(|row| row.cells.len() <= named || is_heading(&row));
    if !is_every_row_full && !is_only_the_header {
        return None;
    }
    let mut straight = String::new();
    for line in text.split_inclusive('\n') {
        if is_every_row_full || line.trim_end_matches('\n') == heading {
            let cells = line.split('\t').filter(|cell| !cell.trim_matches(' ').is_empty());
            straight += &Vec::from_iter(cells).join("\t");
        } else {
            straight += line;
        }
    }
    Some(straight)
}
