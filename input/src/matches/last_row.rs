//! Whether a last row without a line break was cut, because its file is still being written.
//!
//! Many whole files also end so. A row is cut only if it is unlike those above it.

use super::columns::{Columns, Form};
use super::score;
use crate::sheet::Record;

/// A new name or a small count stands out only after this many rows.
const TELLING_ROWS: usize = 5;
/// A count that lost a digit is about a tenth of its column's. One under this share is far below.
const FAR_BELOW: f64 = 1.0 / 3.0;
/// What a cut result may have been, even if no row above has it.
const RESULTS: [&str; 8] = ["1-0", "0-1", "1/2-1/2", "win", "draw", "loss", "true", "false"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Whole,
    /// It is kept, with a note.
    Doubtful,
    Cut,
}

pub(super) struct LastRow<'a> {
    pub(super) columns: &'a Columns,
    pub(super) above: &'a [Record<'a>],
    pub(super) row: &'a Record<'a>,
    /// The delimiters at the end of its text.
    pub(super) empty_cells: usize,
    /// Whether it would be refused.
    pub(super) is_faulty: bool,
}

impl LastRow<'_> {
    pub(super) fn ending(&self) -> Ending {
        let width = self.row.cells.len() + self.empty_cells;
        let used = self.columns.used();
        let is_short = self.above.iter().all(|row| row.cells.len() > width);
        let reaches_the_cut = |&column: &usize| column + 1 >= width;
        if !used.iter().any(reaches_the_cut) || width > self.columns.headings.written().len() {
            return Ending::Whole;
        }
        let column = width - 1;
        let cell = self.row.cell(column);
        let is_count = self.columns.counted().contains(&column);
        let may_go_on = |other: &str| other.len() > cell.len() && other.starts_with(cell);
        let has_lost_some = used.iter().any(|&other| other > column)
            || is_count
            || self.cells_above(column).any(may_go_on);
        if is_short && has_lost_some && !self.above.is_empty() {
            return Ending::Cut;
        }
        if !used.contains(&column) || self.cells_above(column).any(|other| other == cell) {
            return Ending::Whole;
        }
        if self.columns.sides.players.contains(&column) {
            return self.ending_of_name(cell);
        }
        let is_cut = match self.is_faulty {
            _ if cell.is_empty() => !self.above.is_empty(),
            // The results then fall short of the stated games.
            true if is_count => self.columns.games.is_some() && !self.above.is_empty(),
            true => self.starts_a_result(column, cell),
            false if is_count => self.lost_a_digit(column),
            false => self.is_unlike_the_others(column, cell),
        };
        if is_cut { Ending::Cut } else { Ending::Whole }
    }

    fn cells_above(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.above.iter().map(move |row| row.cell(column))
    }

    /// Of a name that may be a new player's, as `v1` may be beside `v10`.
    fn ending_of_name(&self, name: &str) -> Ending {
        let [first, second] = self.columns.sides.players;
        let names = || self.cells_above(first).chain(self.cells_above(second));
        if names().any(|known| known == name) || !names().any(|known| known.starts_with(name)) {
            return Ending::Whole;
        }
        let is_numbered = name.ends_with(|last: char| last.is_ascii_digit());
        let is_shortest = names().all(|known| known.len() > name.len());
        match self.above.len() >= TELLING_ROWS && (is_shortest || !is_numbered) {
            true => Ending::Cut,
            false => Ending::Doubtful,
        }
    }

    fn starts_a_result(&self, column: usize, cell: &str) -> bool {
        let players = self.columns.sides.players;
        let names = players.iter().flat_map(|&at| [self.row.cell(at), self.columns.heading(at)]);
        let start = cell.to_lowercase();
        let mut results = self.cells_above(column).chain(names).chain(RESULTS);
        let is_half_a_scoreline = cell.ends_with(['-', '–', ':'])
            || score::number(cell).is_some() && self.are_all_scorelines(column);
        is_half_a_scoreline || results.any(|result| result.to_lowercase().starts_with(&start))
    }

    fn are_all_scorelines(&self, column: usize) -> bool {
        let mut results =
            self.cells_above(column).filter(|cell| !score::is_missing(cell)).peekable();
        results.peek().is_some() && results.all(|cell| score::scoreline(cell).is_some())
    }

    /// Of a `cell` that can be read, as `1` can of `1-0`, and `0.` of `0.5`.
    fn is_unlike_the_others(&self, column: usize, cell: &str) -> bool {
        if !self.columns.forms.contains(&Form::Score(column)) || score::number(cell).is_none() {
            return false;
        }
        let has_decimals = |cell: &str| cell.contains(['.', ',']);
        let is_padded = |cell: &str| has_decimals(cell) && cell.ends_with('0');
        let others = self.cells_above(column);
        let lost_decimals = !has_decimals(cell)
            && others.clone().all(has_decimals)
            && others.clone().any(is_padded);
        let lost_the_other_side = self.are_all_scorelines(column)
            && RESULTS.iter().any(|result| result.starts_with(cell));
        let lost_its_five =
            cell.ends_with(['.', ',']) && !others.clone().any(|other| other.ends_with('.'));
        lost_decimals || lost_the_other_side || lost_its_five
    }

    /// Whether this count alone is far below its column's, and the row's others do not make up for it.
    fn lost_a_digit(&self, column: usize) -> bool {
        let is_far_below = |column: usize| {
            let own = score::number(self.row.cell(column)).unwrap_or(0.0);
            let is_above = |cell| score::number(cell).is_some_and(|other| own < FAR_BELOW * other);
            self.cells_above(column).all(is_above)
        };
        let counted = self.columns.counted();
        let sum = |row: &Record| -> f64 {
            counted.iter().filter_map(|&column| score::number(row.cell(column))).sum()
        };
        self.above.len() >= TELLING_ROWS
            && self.row.cell(column) != "0"
            && counted.iter().all(|&other| is_far_below(other) == (other == column))
            && self.above.iter().any(|row| sum(row) > sum(self.row))
    }
}
