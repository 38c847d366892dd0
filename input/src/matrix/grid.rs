//! The square of cells that every layout comes down to.

use m2ical_markov::RowFault;

use crate::Fault;

pub(super) const MOST_STATES: usize = 1000;

/// A note gives at most this many lines by their numbers.
const MOST_LISTED: usize = 8;

#[derive(Clone, Default)]
pub(super) struct Cell {
    pub(super) text: String,
    pub(super) line: usize,
    /// Among the cells of its line, from 1.
    pub(super) column: usize,
}

#[derive(Default)]
pub(super) struct Grid {
    /// As many as each has cells.
    pub(super) rows: Vec<Vec<Cell>>,
    /// One for each row, if the file names its states.
    pub(super) names: Option<Vec<String>>,
    /// What divided the cells, which helps to tell a decimal comma.
    pub(super) delimiter: char,
    /// Whether the file itself says that they are counts.
    pub(super) are_counts: bool,
    /// Whether it lists each transition, and so says which way they go.
    pub(super) is_from_list: bool,
    /// Whether it is from a file. If not, a cell's `line` is its row.
    has_lines: bool,
}

impl Grid {
    /// Checks that `rows`, none of them empty, make a square within the limit.
    pub(super) fn new(rows: Vec<Vec<Cell>>, delimiter: char) -> Result<Self, Fault> {
        let expected = rows.len();
        if expected == 0 {
            return Err("there is no row of numbers".into());
        }
        if expected > MOST_STATES {
            return Err(too_many_states(rows[MOST_STATES][0].line));
        }
        for (row, number) in rows.iter().zip(1..) {
            if row.len() != expected {
                let fault = RowFault::Length { found: row.len(), expected };
                return Err(format!("line {} (row {number}): {fault}", row[0].line));
            }
        }
        Ok(Self { rows, names: None, delimiter, has_lines: true, ..Self::default() })
    }

    /// Of `numbers` in memory. Each cell has the shortest digits that give its number, so that
    /// rounding is judged as in a file.
    pub(super) fn of_numbers(numbers: &[impl AsRef<[f64]>]) -> Result<Self, Fault> {
        let expected = numbers.len();
        if !(1..=MOST_STATES).contains(&expected) {
            return Err(format!("a matrix must have 1 to {MOST_STATES} states, not {expected}"));
        }
        let mut rows = Vec::new();
        for (row, line) in numbers.iter().map(AsRef::as_ref).zip(1..) {
            if row.len() != expected {
                let fault = RowFault::Length { found: row.len(), expected };
                return Err(format!("row {line}: {fault}"));
            }
            let cell = |(number, column)| Cell { text: format!("{number:?}"), line, column };
            rows.push(row.iter().zip(1..).map(cell).collect());
        }
        Ok(Self { rows, names: None, delimiter: ',', ..Self::default() })
    }

    /// What a cell's `line` counts.
    pub(super) fn unit(&self) -> &'static str {
        if self.has_lines { "line" } else { "row" }
    }

    /// Where the row of a `state` is, as in `line 4 (row 2)`.
    pub(super) fn place(&self, state: usize) -> String {
        let line = self.rows[state][0].line;
        match &self.names {
            Some(names) if self.is_from_list => format!("line {line} (from {:?})", names[state]),
            _ if self.has_lines => format!("line {line} (row {})", state + 1),
            _ => format!("row {}", state + 1),
        }
    }
}

pub(super) fn too_many_states(line: usize) -> Fault {
    format!("line {line}: a matrix may have at most {MOST_STATES} states")
}

/// Some `states`, named on this `line`, are entered but have no transitions of their own.
pub(super) fn has_no_row(line: usize, states: &[&String]) -> Fault {
    let names: Vec<String> = states.iter().take(MOST_LISTED).map(|it| format!("{it:?}")).collect();
    let subject = match states.len() {
        1 => format!("the state {} has", names[0]),
        2..=MOST_LISTED => format!("the states {} have", names.join(", ")),
        count => format!("{count} states, such as {}, have", names[0]),
    };
    format!("line {line}: {subject} no row; give a state that is never left a transition to itself")
}

/// Such as `line 1, 4` or `20 lines`, where the `noun` is `line`.
pub(super) fn listed(noun: &str, numbers: &[usize]) -> String {
    if numbers.len() > MOST_LISTED {
        return format!("{} {noun}s", numbers.len());
    }
    let numbers: Vec<String> = numbers.iter().map(usize::to_string).collect();
    format!("{noun} {}", numbers.join(", "))
}

/// The note on `lines` that hold neither numbers nor names of the matrix, if there are any.
pub(super) fn left_out(mut lines: Vec<usize>) -> Option<String> {
    lines.sort_unstable();
    lines.dedup();
    let note = format!("left out the text around the matrix ({})", listed("line", &lines));
    (!lines.is_empty()).then_some(note)
}
