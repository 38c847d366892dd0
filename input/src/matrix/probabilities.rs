//! From a square of cells to a transition matrix: numbers, rounding, and what else it may hold.

use m2ical_files::Spelling;
use m2ical_markov::{Distribution, RowFault, TransitionMatrix};

use super::grid::{Cell, Grid, listed};
use crate::Fault;
use crate::numbers::{Number, Style};

/// How to take the numbers of a matrix file. By default each row holds the probabilities of going
/// from one state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct MatrixOptions {
    /// Each column, and not each row, holds the transitions from one state.
    pub transpose: bool,
    /// The numbers are counts or other weights, to be divided by their sum for each state.
    pub counts: bool,
    /// How notes and errors write these options; by default as flags.
    pub spelling: Spelling,
}

impl Default for MatrixOptions {
    fn default() -> Self {
        Self { transpose: false, counts: false, spelling: Spelling::Flags }
    }
}

type Numbers = Vec<Vec<Number>>;

pub(super) fn read(
    grid: &Grid,
    options: MatrixOptions,
    notes: &mut Vec<String>,
) -> Result<TransitionMatrix, Fault> {
    let mut rows = read_numbers(grid, options.counts)?;
    notes.extend(clear_tiny_negatives(&mut rows));
    if options.transpose {
        rows = transposed(&rows);
    }
    let place = |state: usize| match options.transpose {
        true => format!("column {} of the matrix", state + 1),
        false => grid.place(state),
    };
    if options.counts && ends_in_totals(&rows) {
        let place = place(rows.len() - 1);
        return Err(format!("{place}: the last row and column are totals; remove them"));
    }
    let mut rounded = Vec::new();
    for (state, row) in rows.iter().enumerate() {
        let sum = if options.counts { check_counts(row) } else { check_probabilities(row) };
        let explain = |cause| format!("{}: {cause}{}", place(state), hint(&rows, options));
        if sum.map_err(explain)? == RowSum::Rounded {
            rounded.push(state);
        }
    }
    if !rounded.is_empty() {
        notes.push(rounding_note(grid, &rounded, options));
        if all_sum_to_one(&transposed(&rows), RowSum::Exact) {
            notes.push(transposing_hint(options));
        }
    }
    TransitionMatrix::from_weights(rows.iter().map(|row| values(row)).collect())
        .map_err(|fault| fault.to_string())
}

fn read_numbers(grid: &Grid, counts: bool) -> Result<Numbers, Fault> {
    let cells = || grid.rows.iter().flatten().map(|cell| (cell.line, &cell.text[..]));
    // Weights may have decimals, so a point divides thousands only beside semicolons.
    let has_decimals = grid.delimiter != ';' && cells().any(|(_, text)| text.contains('.'));
    let style = Style::of(cells(), counts && !has_decimals, grid.delimiter)?;
    let read = |Cell { text, line, column }: &Cell| {
        let fault = || format!("{} {line}, column {column}: {text:?} is not a number", grid.unit());
        style.read(text).ok_or_else(fault)
    };
    grid.rows.iter().map(|row| row.iter().map(read).collect()).collect()
}

fn values(row: &[Number]) -> Vec<f64> {
    row.iter().map(|number| number.value).collect()
}

fn total(row: &[Number]) -> f64 {
    row.iter().map(|number| number.value).sum()
}

fn transposed(rows: &Numbers) -> Numbers {
    (0..rows.len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

/// The error that single precision leaves in a sum of this many `terms`.
fn float_error(terms: usize) -> f64 {
    4.0 * f64::from(f32::EPSILON) * (terms as f64).sqrt()
}

/// Makes 0 of what `1 - sum` leaves below it. Returns a note if there was any.
fn clear_tiny_negatives(rows: &mut Numbers) -> Option<String> {
    let tiny = -float_error(rows.len())..=0.0;
    let mut count = 0;
    for number in rows.iter_mut().flatten().filter(|number| tiny.contains(&number.value)) {
        count += usize::from(number.value < 0.0);
        number.value = 0.0;
    }
    (count > 0)
        .then(|| format!("took as 0 the entries that are negative only by rounding ({count})"))
}

/// Whether the last row and column are the sums of the others, as in a table with margins.
fn ends_in_totals(rows: &Numbers) -> bool {
    let ends_in_total = |row: &Vec<Number>| {
        let sum = total(row);
        sum > 0.0 && (sum - 2.0 * row[row.len() - 1].value).abs() <= 1e-9 * sum
    };
    rows.len() > 2 && rows.iter().all(ends_in_total) && transposed(rows).iter().all(ends_in_total)
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum RowSum {
    Exact,
    /// It misses 1 by no more than rounding explains.
    Rounded,
}

fn check_counts(row: &[Number]) -> Result<RowSum, Fault> {
    match Distribution::from_weights(values(row)) {
        Ok(_) => Ok(RowSum::Exact),
        Err(RowFault::Sum(0.0)) => {
            Err("nothing was counted from this state; if it is never left, \
                                        give it a count to itself"
                .into())
        }
        Err(fault) => Err(fault.to_string()),
    }
}

fn check_probabilities(row: &[Number]) -> Result<RowSum, Fault> {
    match Distribution::new(values(row)) {
        Ok(_) => Ok(RowSum::Exact),
        Err(RowFault::Sum(sum)) => {
            if (sum - 1.0).abs() < printing_error(row).max(float_error(row.len())) {
                return Ok(RowSum::Rounded);
            }
            Err(RowFault::Sum((sum * 1e9).round() / 1e9).to_string())
        }
        Err(fault) => Err(fault.to_string()),
    }
}

fn all_sum_to_one(rows: &Numbers, at_worst: RowSum) -> bool {
    rows.iter().all(|row| check_probabilities(row).is_ok_and(|sum| sum <= at_worst))
}

/// How far from 1 the printed digits can take a row's sum. Entries are taken to have two decimals
/// at least, so that 0.5 and 0.4 do not pass for rounded.
fn printing_error(numbers: &[Number]) -> f64 {
    let printed = || numbers.iter().filter(|number| number.value != 0.0 || number.decimals > 2);
    let decimals =
        printed().max_by(|a, b| a.value.total_cmp(&b.value)).map_or(0, |largest| largest.decimals);
    let decimals = if decimals < 4 {
        printed().map(|number| number.decimals).fold(2, usize::max)
    } else {
        decimals
    };
    (printed().count() as f64 * 0.5 * libm::exp10(-(decimals as f64))).min(0.05) - 1e-12
}

fn rounding_note(grid: &Grid, states: &[usize], options: MatrixOptions) -> String {
    if options.transpose {
        let columns: Vec<usize> = states.iter().map(|state| state + 1).collect();
        let columns = listed("column", &columns);
        return format!("normalised the columns that miss 1 only by rounding ({columns})");
    }
    let lines: Vec<usize> = states.iter().map(|&state| grid.rows[state][0].line).collect();
    format!("normalised the rows that miss 1 only by rounding ({})", listed(grid.unit(), &lines))
}

fn transposing_hint(options: MatrixOptions) -> String {
    let transpose = options.spelling.of("transpose");
    if options.transpose {
        format!("the rows sum to 1, so leave out {transpose}")
    } else {
        format!(
            "the columns sum to 1: if each holds the transitions from one state, give {transpose}"
        )
    }
}

/// What `rows`, which are no transition matrix, look like instead. It follows a message.
fn hint(rows: &Numbers, options: MatrixOptions) -> String {
    let entries = || rows.iter().flatten().map(|number| number.value);
    let all_sum_to = |sum: f64, error: f64| rows.iter().all(|row| (total(row) - sum).abs() < error);
    let counts = options.spelling.of("counts");
    let hint = if entries().any(|value| value < 0.0) && all_sum_to(0.0, 1e-6) {
        "each row sums to 0, like the rates of a chain in continuous time; give the probabilities \
         of one step"
            .into()
    } else if options.counts || entries().any(|value| value < 0.0) {
        return String::new();
    } else if all_sum_to_one(&transposed(rows), RowSum::Rounded) {
        transposing_hint(options)
    } else if all_sum_to(100.0, 1.0) {
        format!("if they are percentages, write them with % or give {counts}")
    } else if entries().all(|value| value.fract() == 0.0) {
        format!("the entries look like counts, which {counts} divides by their sum")
    } else {
        return String::new();
    };
    format!("; {hint}")
}
