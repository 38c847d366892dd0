//! What a cell of a log holds.

use m2ical_files::Spelling;

use super::names::quoted;
use super::piece::{CLOCK_MILLISECONDS, LAST_ITERATION, check_size};
use crate::Fault;
use crate::numbers::{Number, Style, is_number};

/// How pandas, R, Julia, SQL and spreadsheets write that there is no value.
const MISSING: [&str; 12] =
    ["", "NA", "N/A", "#N/A", "<NA>", "null", "None", "missing", "nothing", "-", "--", "—"];

pub(super) fn is_missing(cell: &str) -> bool {
    !cell.starts_with(|first: char| first.is_ascii_digit())
        && MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// Whether a cell can name a run.
pub(super) fn is_label(cell: &str) -> bool {
    !is_missing(cell) && !cell.eq_ignore_ascii_case("nan")
}

/// A win or a loss, as 1 or 0.
fn truth(cell: &str) -> Option<f64> {
    [("false", 0.0), ("true", 1.0)]
        .into_iter()
        .find_map(|(word, value)| word.eq_ignore_ascii_case(cell).then_some(value))
}

/// Whether a cell can be a measurement.
pub(super) fn is_value(cell: &str) -> bool {
    is_number(cell) || truth(cell).is_some()
}

pub(super) enum Value {
    Missing,
    NotFinite,
    Finite(Number),
}

/// A cell of the column with this name.
pub(super) fn value(cell: &str, style: Style, name: &str) -> Result<Value, Fault> {
    if is_missing(cell) {
        return Ok(Value::Missing);
    }
    let outcome = || truth(cell).map(|value| Number { value, percent: false, decimals: 0 });
    match style.read(cell).or_else(outcome) {
        Some(number) if !number.value.is_finite() => Ok(Value::NotFinite),
        Some(number) => check_size(number.value, name).map(|()| Value::Finite(number)),
        None => Err(format!("the {name} {} is not a number", quoted(cell))),
    }
}

/// A cell of the time's column, which has this name; `None` if it is missing.
pub(super) fn time(
    cell: &str,
    style: Style,
    name: &str,
    spelling: Spelling,
) -> Result<Option<u64>, Fault> {
    if is_missing(cell) {
        return Ok(None);
    }
    let is_in_range = |time: f64| {
        (0.0..=LAST_ITERATION as f64).contains(&time) || CLOCK_MILLISECONDS.contains(&(time as u64))
    };
    match style.read(cell).filter(|number| !number.percent).map(|number| number.value) {
        Some(time) if time.is_nan() => Ok(None),
        Some(time) if is_in_range(time) && time.fract() == 0.0 => Ok(Some(time as u64)),
        Some(time) if is_in_range(time) => Err(format!(
            "the {name} {} is not a whole number, and fractional times are not read; name a column of whole steps with {}",
            quoted(cell),
            spelling.of("iteration")
        )),
        _ => Err(format!(
            "the {name} {} is not a whole number from 0 to {LAST_ITERATION}",
            quoted(cell)
        )),
    }
}
