//! Whether a row heads a table of results, and which rows under it are no results.

use super::columns::Columns;
use super::layout::Layout;
use super::options::{ResultError, ResultOptions};
use super::sides::{self, Sides};
use crate::headings::Headings;
use crate::numbers::is_number;
use crate::sheet::{DELIMITERS, Record, Sheet};

/// So many rows under a header settle how results are written.
const SAMPLE_ROWS: usize = 1000;
/// An error quotes so many characters of a row.
const MOST_QUOTED: usize = 200;

/// A player may be named like `#1`, and then has an opponent beside it.
pub(super) fn is_comment(row: &Record) -> bool {
    row.starts_with_hash
        && (row.cell(0).starts_with("# ") || row.cell(0) == "#" || row.cells.len() == 1)
}

pub(super) fn is_sum(row: &Record, columns: &Columns) -> bool {
    let is_label = |word: &&str| row.cell(0).eq_ignore_ascii_case(word);
    columns.sides.players.iter().any(|&column| row.cell(column).is_empty())
        && ["total", "totals", "sum", "mean", "average"].iter().any(is_label)
}

/// `None` if the `header` is none. The sample of the rows `below` ends at any other header.
pub(super) fn layout_under<'t>(
    header: &Record,
    below: impl Iterator<Item = Record<'t>>,
    options: &ResultOptions,
) -> Result<Option<Layout>, ResultError> {
    let at_line = |error: ResultError| error.at_line(header.line);
    let Some(columns) = Columns::of(Headings::of(&header.cells), options).map_err(at_line)? else {
        return Ok(None);
    };
    let is_another_header = |row: &Record| {
        let has_heading =
            |&column: &usize| row.cells.iter().any(|cell| cell == header.cell(column));
        columns.sides.players.iter().all(has_heading) && row.cells != header.cells
    };
    let rows = below.take(SAMPLE_ROWS).take_while(|row| !is_another_header(row));
    let is_result =
        |row: &Record| row.cells != header.cells && !is_comment(row) && !is_sum(row, &columns);
    let sample: Vec<Record> = rows.filter(is_result).collect();
    Layout::of(columns, &sample, options).map(Some).map_err(at_line)
}

/// Says what the first row lacks.
pub(super) fn no_header(text: &str, options: &ResultOptions) -> ResultError {
    let mut lines = (1..).zip(text.lines());
    let is_filled = |line: &str| !line.trim().is_empty() && !line.starts_with('#');
    let (number, line) = lines.find(|(_, line)| is_filled(line)).unwrap_or((1, ""));
    let start: String = line.chars().take(MOST_QUOTED).collect();
    let rows = DELIMITERS
        .into_iter()
        .filter_map(|delimiter| Sheet::divided_by(line, delimiter).records().next()?.ok());
    let headings: Vec<Headings> = rows.map(|row| Headings::of(&row.cells)).collect();
    let names_players = |row: &Headings| {
        Sides::of(row, options).is_some() && !row.written().iter().any(|cell| is_number(cell))
    };
    let flag = |field| options.spelling.of(field);

    let wanted =
        [("first", &options.first), ("second", &options.second), ("score", &options.score)];
    let is_missing = |name: &&str| headings.iter().all(|row| sides::named(row, name).is_none());
    let missing = wanted
        .into_iter()
        .find_map(|(field, names)| Some((field, names.as_ref()?.split(',').find(is_missing)?)));
    let (field, cause) = match missing {
        Some((field, name)) => {
            (field, format!("{}: there is no column {name:?} in {start:?}", flag(field)))
        }
        None if headings.iter().any(names_players) => (
            "score",
            format!(
                "{start:?} has two players, but no column is named as a result; give {}",
                flag("score")
            ),
        ),
        None => (
            "first",
            format!(
                "{start:?} is neither PGN nor a header of results; name the columns first, second and \
             score, or give {}, {} and {}",
                flag("first"),
                flag("second"),
                flag("score")
            ),
        ),
    };
    ResultError::settled_by(field, cause).at_line(number)
}
