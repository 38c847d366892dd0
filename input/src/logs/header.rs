//! Finds a table's header, under any title and comments.

use super::cells::{is_label, is_missing, is_value};
use super::layout::possible_times;
use super::names;
use super::options::LogOptions;
use super::refusal::Refusal;
use super::wide;
use crate::numbers::is_number;
use crate::sheet::{Record, Records, Sheet};

/// The header is among this many first rows, not counting comments.
const FIRST_ROWS: usize = 30;
/// The rows under a header that show what its columns hold.
const SAMPLE_ROWS: usize = 50;

pub(super) struct Header<'a> {
    pub(super) line: usize,
    pub(super) names: Vec<String>,
    /// The rows above it.
    pub(super) rows_above: usize,
    /// The rows under it.
    pub(super) body: Records<'a>,
}

/// A record's cells as names, without the `#` that numpy puts before them.
pub(super) fn names_in(record: &Record, delimiter: char) -> Vec<String> {
    let mut names: Vec<String> = record.cells.iter().map(|cell| cell.to_string()).collect();
    if record.starts_with_hash {
        names[0] = names[0].trim_start_matches('#').trim().to_string();
        if names[0].is_empty() && delimiter == ' ' {
            names.remove(0);
        }
    }
    names
}

/// The first rows of a `body`, without comments, and up to any later header.
pub(super) fn sample<'a>(body: &Records<'a>) -> Vec<Record<'a>> {
    let rows = body.clone().map_while(Result::ok).take(4 * SAMPLE_ROWS);
    let is_header = |row: &Record| {
        row.cells.len() > 1 && !row.cells.iter().any(|cell| is_value(cell) || is_missing(cell))
    };
    let rows = rows.filter(|row| !row.starts_with_hash).take_while(|row| !is_header(row));
    rows.take(SAMPLE_ROWS).collect()
}

/// Adds to a `sample` the first row of the `body` that fills each run column that it leaves empty, so
/// that a column is empty in the sample only if it is so throughout.
pub(super) fn add_first_runs<'a>(
    sample: &mut Vec<Record<'a>>,
    names: &[String],
    body: &Records<'a>,
) {
    let fills = |row: &Record, column: usize| {
        is_label(row.cell(column)) && row.cell(column) != names[column] && !row.starts_with_hash
    };
    let mut empty = names::indices(names, names::is_run);
    empty.retain(|&column| !sample.iter().any(|row| fills(row, column)));
    let mut rows = body.clone().map_while(Result::ok);
    while !empty.is_empty()
        && let Some(row) = rows.next()
    {
        if empty.extract_if(.., |column| fills(&row, *column)).count() > 0 {
            sample.push(row);
        }
    }
}

/// Whether each row starts with a name of its own that the header has no column for, as R's
/// `write.table` and pandas' `to_string` write them.
pub(super) fn has_row_names(
    width: usize,
    sample: &[Record],
    delimiter: char,
    is_quoted: bool,
) -> bool {
    let first_cells: Vec<&str> = sample.iter().map(|row| row.cell(0)).collect();
    let are_distinct = (1..sample.len()).all(|row| !first_cells[..row].contains(&first_cells[row]));
    let count_rows = first_cells.iter().zip(1_usize..).all(|(cell, row)| *cell == row.to_string());
    // Between commas, the further cell is more often the rest of a number with a decimal comma.
    sample.len() > 1
        && sample.iter().all(|row| row.cells.len() == width + 1)
        && are_distinct
        && (delimiter != ',' || is_quoted || count_rows)
}

/// How much a row looks like a header. The fields compare in this order.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct Likeness {
    has_time: bool,
    /// The next row has numbers, and no more cells than this row could name.
    is_over_data: bool,
    is_no_comment: bool,
    width: usize,
}

/// The likeliest header. Its names may still lack what is needed.
pub(super) fn find<'a>(sheet: &Sheet<'a>, options: &LogOptions) -> Result<Header<'a>, Refusal> {
    let mut best: Option<(Likeness, Header)> = None;
    let mut records = sheet.records();
    let mut rows_seen = 0;
    for rows_above in 0..1000 {
        let record = match records.next() {
            Some(Ok(record)) if rows_seen < FIRST_ROWS => record,
            Some(Err(fault)) if best.is_none() => return Err(Refusal::unfit(fault)),
            _ => break,
        };
        rows_seen += usize::from(!record.starts_with_hash);
        let names = names_in(&record, sheet.delimiter);
        if names.iter().all(|name| is_number(name)) {
            continue;
        }
        let next =
            records.clone().map_while(Result::ok).take(100).find(|row| !row.starts_with_hash);
        let times = possible_times(&names, options);
        let is_like = |row: &Record| has_values_where(row, &names);
        if times.is_empty()
            && (next.as_ref().is_some_and(is_like)
                || next.is_none() && is_like(&record) && rows_seen > 1)
        {
            continue;
        }
        // Further down, a row of data whose first cell is empty would pass for pandas' header.
        let is_data =
            rows_seen > 1 && names[0].is_empty() && names.iter().any(|name| is_value(name));
        let likeness = Likeness {
            has_time: names.len() > 1 && !is_data && (!times.is_empty() || wide::is_export(&names)),
            is_over_data: next.is_some_and(|row| is_data_for(&row, names.len(), &times)),
            is_no_comment: !record.starts_with_hash,
            width: names.iter().filter(|name| !is_number(name)).count(),
        };
        if best.as_ref().is_none_or(|(best_likeness, _)| likeness > *best_likeness) {
            let header = Header { line: record.line, names, rows_above, body: records.clone() };
            best = Some((likeness, header));
        }
        if likeness.has_time && likeness.is_over_data && likeness.is_no_comment {
            break;
        }
    }
    let no_header = "the file has no header row; add one, such as run,iteration,strength";
    best.map(|(_, header)| header).ok_or_else(|| Refusal::unfit(no_header.into()))
}

/// Whether a row has its numbers just where these `cells` have theirs, so that they are data too.
fn has_values_where(row: &Record, cells: &[String]) -> bool {
    let is_alike = |(column, cell): (usize, &String)| {
        let other = row.cell(column);
        is_value(cell) == is_value(other) || column > 0 && (is_missing(cell) || is_missing(other))
    };
    cells.iter().any(|cell| is_number(cell)) && cells.iter().enumerate().all(is_alike)
}

/// Whether a row can be data under a header of this `width`, with the time in one of `times`.
fn is_data_for(row: &Record, width: usize, times: &[usize]) -> bool {
    let shift = row.cells.len().saturating_sub(width);
    let is_time = |cell: &str| is_number(cell) || is_missing(cell);
    let has_time = |&time: &usize| is_time(row.cell(time)) || is_time(row.cell(time + shift));
    shift <= 1
        && row.cells.iter().any(|cell| is_number(cell))
        && (times.is_empty() || times.iter().any(has_time))
}
