//! An answer as it is printed.

use std::fmt;

use m2ical_files::printable;
use m2ical_results::{ExpectedCost, Warnings};

use crate::answer::Answer;
use crate::cost;

/// An answer for a terminal. Every kind of answer converts to it, and it displays as its lines.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Text {
    /// The main point comes first.
    pub lines: Vec<String>,
    /// Reasons for doubt.
    pub warnings: Vec<String>,
}

impl Text {
    pub(crate) fn new(lines: Vec<String>, warnings: &Warnings) -> Self {
        Self { lines, warnings: messages(warnings) }
    }

    /// The same, and then an empty line and a table, if that has any `rows`.
    pub(crate) fn with_table(mut self, header: &[&str], rows: Vec<Vec<String>>) -> Self {
        if !rows.is_empty() {
            let header = header.iter().map(|title| title.to_string()).collect();
            self.lines.push(String::new());
            self.lines.extend(table(&[vec![header], rows].concat()));
        }
        self
    }
}

pub(crate) fn messages(warnings: &Warnings) -> Vec<String> {
    warnings.iter().map(ToString::to_string).collect()
}

impl From<Answer> for Text {
    fn from(answer: Answer) -> Self {
        let details = answer.details.iter().map(|line| format!("  {line}"));
        let lines = [answer.sentence].into_iter().chain(details).collect();
        Self { lines, warnings: answer.warnings }
    }
}

impl From<&ExpectedCost> for Text {
    fn from(expected: &ExpectedCost) -> Self {
        Self { lines: vec![cost::expected(expected)], warnings: Vec::new() }
    }
}

impl fmt::Display for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&printable(&self.lines.join("\n")))
    }
}

/// Rows with their columns lined up.
pub fn table(rows: &[Vec<String>]) -> Vec<String> {
    let on_one_line = |cell: &String| printable(cell).replace(['\r', '\n', '\t'], " ");
    let rows: Vec<Vec<String>> =
        rows.iter().map(|row| row.iter().map(on_one_line).collect()).collect();
    let columns = rows.iter().map(Vec::len).max().unwrap_or(0);
    let widths: Vec<usize> = (0..columns)
        .map(|column| {
            rows.iter()
                .filter_map(|row| row.get(column))
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0)
        })
        .collect();
    rows.iter()
        .map(|row| {
            row.iter()
                .zip(&widths)
                .map(|(cell, width)| format!("{cell:width$}  "))
                .collect::<String>()
                .trim_end()
                .to_string()
        })
        .collect()
}
