//! The last row of a table that is still being written, which may end inside a cell. Many whole
//! files also lack their last newline, so the row itself must show that it was cut.

use crate::numbers::{Style, is_number};
use crate::sheet::{Record, Sheet};

/// So many lines above the last are searched for rows of its run.
const MOST_LINES: usize = 2000;
/// A value is compared with the range of the latest few, widened by a large step among more.
const FEWEST_VALUES: usize = 3;
const RANGE_VALUES: usize = 5;
const STEP_VALUES: usize = 20;
/// That range is widened by so many such steps, and by at least this share of the latest value.
const STEPS: f64 = 1.5;
const LEAST_SHARE: f64 = 0.05;
/// A cut may take up to so many digits before the point, or an exponent up to this.
const MOST_LOST_DIGITS: i32 = 30;

/// The columns of a table that matter to its last row.
pub(super) struct Columns {
    /// Those whose numbers are read.
    pub(super) numbers: Vec<usize>,
    /// That of them which only rises.
    pub(super) time: usize,
    /// Those that say which run and measure a row is of.
    pub(super) labels: Vec<usize>,
}

/// If the last row was cut, the `text` without it, and a note.
pub(super) fn without_cut_row<'a>(
    text: &'a str,
    delimiter: char,
    columns: &Columns,
) -> Option<(&'a str, String)> {
    let (above, last) = text.split_at(text.rfind('\n')? + 1);
    if last.trim().is_empty() || last.starts_with('#') {
        return None;
    }
    let parsed = |line: &'a str| Sheet::divided_by(line, delimiter as u8).records().next();
    let is_data = |row: &Record| row.cells.iter().any(|cell| is_number(cell));
    let lines = above.lines().rev().take(MOST_LINES);
    let rows = lines.filter_map(|line| Some((line, parsed(line)?.ok()?)));
    let rows = rows.filter(|(_, row)| !row.starts_with_hash).take_while(|(_, row)| is_data(row));
    let (lines, rows): (Vec<&str>, Vec<Record>) = rows.unzip();
    if rows.is_empty() {
        return None;
    }

    let sign = match parsed(last)? {
        Err(_) => "ends inside quotes",
        Ok(row) => {
            let separators = |line: &str| line.matches(delimiter).count();
            let has_fewer_cells = rows.iter().all(|other| row.cells.len() < other.cells.len());
            // Empty cells at a row's end are not among its cells, but leave their separators.
            let has_fewer_separators = lines.iter().all(|line| separators(last) < separators(line));
            let has_quotes = lines.iter().any(|line| line.contains('"'));
            let is_short = match delimiter {
                ' ' => has_fewer_cells,
                _ => has_fewer_separators && (has_fewer_cells || !has_quotes),
            };
            let is_open = row.cells.last().is_some_and(|cell| last.ends_with(&**cell));
            match is_short {
                true => "has too few cells",
                false if is_open && ends_in_cut_number(&row, &rows, columns) => {
                    "ends in what looks like the start of a number"
                }
                false => return None,
            }
        }
    };
    let line = above.lines().count() + 1;
    let note = format!(
        "left out line {line} as cut short: it has no newline, and {sign}; if it is whole, end it with one"
    );
    Some((above, note))
}

/// Whether the last cell of `row` is far from the values `above` it, the latest first, and would be
/// among them with more digits.
fn ends_in_cut_number(row: &Record, above: &[Record], columns: &Columns) -> bool {
    let column = row.cells.len() - 1;
    let cell = row.cell(column);
    if !columns.numbers.contains(&column) || cell.ends_with('%') {
        return false;
    }
    let Some(number) = Style::PLAIN.read(cell) else { return is_number(&format!("{cell}0")) };
    let is_alike =
        |other: &&Record| columns.labels.iter().all(|&label| other.cell(label) == row.cell(label));
    let cells = above.iter().filter(is_alike).map(|other| other.cell(column).trim_end_matches('%'));
    let cells: Vec<&str> = cells.filter(|cell| is_number(cell)).take(STEP_VALUES).collect();
    let sign = if cell.starts_with('-') { -1.0 } else { 1.0 };
    let values = cells.iter().filter_map(|cell| Some(sign * Style::PLAIN.read(cell)?.value));
    let values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
    let Some([low, high]) = usual_range(&values) else { return false };
    let is_rising = column == columns.time && values[0] > values[1];
    let low = if is_rising { values[0] } else { low };
    let size = number.value.abs();
    if !size.is_finite() || (low..=high).contains(&size) {
        return false;
    }

    let power = |exponent: i32| format!("1e{exponent}").parse().unwrap_or(f64::NAN);
    let last_digit = power(-(number.decimals.min(MOST_LOST_DIGITS as usize) as i32));
    let has_exponents = cells.iter().any(|cell| cell.contains(['e', 'E']));
    let mut shifts = match cell.contains(['.', ',']) {
        _ if has_exponents => -MOST_LOST_DIGITS..=MOST_LOST_DIGITS,
        false if size > 0.0 => 0..=MOST_LOST_DIGITS,
        _ => 0..=0,
    };
    let is_shorter = cells.iter().any(|other| other.len() > cell.len());
    is_shorter
        && shifts
            .any(|shift| size * power(shift) <= high && (size + last_digit) * power(shift) > low)
}

/// Where the next of these `values`, the latest first, may be expected.
fn usual_range(values: &[f64]) -> Option<[f64; 2]> {
    if values.len() < FEWEST_VALUES {
        return None;
    }
    let mut steps: Vec<f64> = values.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect();
    steps.sort_by(f64::total_cmp);
    // The largest may be from one run to the next.
    let large_step = steps[steps.len() - 2];
    let margin = (STEPS * large_step).max(LEAST_SHARE * values[0].abs());
    let latest = || values.iter().copied().take(RANGE_VALUES);
    Some([latest().reduce(f64::min)? - margin, latest().reduce(f64::max)? + margin])
}
