//! Which column belongs to which row, when both have labels.

use std::collections::{HashMap, HashSet};

use crate::Fault;

/// The states of a table.
pub(super) struct States {
    pub(super) names: Vec<String>,
    /// For each state, its column in the file.
    pub(super) columns: Vec<usize>,
}

/// Pairs equally many labels of `rows` and `columns`, by the strictest rule that pairs them all.
pub(super) fn pair(rows: &[String], columns: &[String]) -> Result<States, Fault> {
    let in_order =
        |names: &[String]| States { names: names.to_vec(), columns: (0..names.len()).collect() };
    if rows == columns {
        return Ok(in_order(rows));
    }
    let each = |labels: &[String], key: fn(&str) -> String| -> Vec<String> {
        labels.iter().map(|label| key(label)).collect()
    };
    let order = order_of(rows, columns)
        .or_else(|| order_of(&each(rows, folded), &each(columns, folded)))
        .or_else(|| order_of(&each(rows, r_name), columns))
        .or_else(|| order_of(rows, &each(columns, r_name)))
        .or_else(|| order_of(&without_shared_words(rows), &without_shared_words(columns)));
    match order {
        Some(columns) => Ok(States { names: rows.to_vec(), columns }),
        None if are_placeholders(columns, rows) => Ok(in_order(rows)),
        None if are_placeholders(rows, columns) => Ok(in_order(columns)),
        None => Err(mismatch(rows, columns)),
    }
}

/// For each row the column of the same key, if that pairs them one to one.
fn order_of(rows: &[String], columns: &[String]) -> Option<Vec<usize>> {
    let mut unpaired: HashMap<&String, usize> = columns.iter().zip(0..).collect();
    rows.iter().map(|row| unpaired.remove(row)).collect()
}

/// A label without its letter case, or its way of writing a number.
fn folded(label: &str) -> String {
    label.parse::<f64>().map_or_else(|_| label.to_lowercase(), |number| number.to_string())
}

/// A label as R's `make.names` changes it, which `read.csv` and `data.frame` do to columns.
fn r_name(label: &str) -> String {
    let kept = |c: char| if c.is_alphanumeric() || c == '_' { c } else { '.' };
    let starts_well = label.trim_start_matches('.').starts_with(char::is_alphabetic);
    let is_reserved = ["Inf", "NA", "NaN", "NULL", "TRUE", "FALSE"].contains(&label);
    let prefix = if starts_well { "" } else { "X" };
    let suffix = if is_reserved { "." } else { "" };
    format!("{prefix}{}{suffix}", label.chars().map(kept).collect::<String>())
}

/// The labels without the words that all of them have, such as `from` in `from A` and `from B`.
fn without_shared_words(labels: &[String]) -> Vec<String> {
    let words = |label: &str| label.split([' ', '_']).map(folded).collect::<Vec<_>>();
    let mut shared: HashSet<String> =
        labels.iter().take(1).flat_map(|label| words(label)).collect();
    for label in labels {
        shared = words(label).into_iter().filter(|word| shared.contains(word)).collect();
    }
    let own_words = |label: &String| {
        let mut words = words(label);
        words.retain(|word| !shared.contains(word));
        words.join(" ")
    };
    labels.iter().map(own_words).collect()
}

/// Whether the labels are `prefix` and a number that counts up from 0 or 1.
pub(super) fn count_up(labels: &[String], prefix: &str) -> bool {
    let from = |first: usize| {
        labels.iter().zip(first..).all(|(label, index)| *label == format!("{prefix}{index}"))
    };
    from(0) || from(1)
}

/// Whether `labels` are only what a tool makes up for a side without names. Bare numbers are not,
/// if the `other` side has numbers too: rows 1, 2 and columns 2, 3 are three states.
fn are_placeholders(labels: &[String], other: &[String]) -> bool {
    let is_made_up = |side: &[String]| {
        ["V", "X", "x", "Var", "Column", "column_"].iter().any(|prefix| count_up(side, prefix))
    };
    let is_number = |label: &String| label.trim_start_matches('X').parse::<f64>().is_ok();
    let shares_a_label = labels.iter().any(|label| other.contains(label));
    !shares_a_label && (is_made_up(labels) || count_up(labels, "") && !other.iter().any(is_number))
}

fn mismatch(rows: &[String], columns: &[String]) -> Fault {
    let only_row = rows.iter().find(|row| !columns.contains(row));
    let only_column = columns.iter().find(|column| !rows.contains(column));
    let cause = match (only_row, only_column) {
        (Some(row), Some(column)) => format!("{row:?} has no column, and {column:?} has no row"),
        (Some(row), None) => format!("{row:?} has no column"),
        (None, Some(column)) => format!("{column:?} has no row"),
        (None, None) => "a label is used twice".to_string(),
    };
    format!("the labels of the rows and of the columns differ: {cause}")
}
