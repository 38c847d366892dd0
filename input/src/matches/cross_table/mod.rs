//! A table with a row and a column for each player, and the row's result in each cell.

mod grid;
mod scorelines;
mod unit;

use std::collections::HashSet;

use super::header::is_comment;
use super::options::{ResultError, ResultOptions};
use super::pairing::Tags;
use super::score;
use super::totals::{Entry, MOST_PLAYERS, Totals};
use crate::headings::Headings;
use crate::left_out::LeftOut;
use crate::logs::plain;
use crate::numbers::is_number;
use crate::sheet::{DELIMITERS, Record, Sheet};
use grid::{Grid, is_blank, is_summary, label};

/// The limit on the text, which is held whole. It allows 64 bytes a cell for the most players.
pub(super) const MOST_BYTES: usize = 64 << 20;
/// The header is looked for in this many rows, and judged by so many under it.
const OPENING_ROWS: usize = 5;
const SAMPLE_ROWS: usize = 50;
/// A corner that starts with one of these heads a pivot by seats.
const SEATS: [&str; 4] = ["white", "black", "home", "away"];

/// Where a cross-table is in its text.
pub(super) struct CrossTable {
    delimiter: u8,
    header_line: usize,
    /// Whether its first rows hold only numbers.
    pub(super) is_numeric: bool,
}

impl CrossTable {
    /// `None` unless most rows start with a heading, each with another.
    pub(super) fn find(text: &str) -> Option<Self> {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let rows = Sheet::divided_by(text, delimiter).records().map_while(Result::ok);
            let rows: Vec<Record> = rows
                .filter(|row| !is_comment(row) || row.cells.len() > 2)
                .take(SAMPLE_ROWS)
                .collect();
            (0..rows.len().min(OPENING_ROWS)).find_map(|place| {
                let header = &rows[place];
                let body = &rows[place + 1..];
                let headings: HashSet<String> =
                    header.cells.iter().map(|cell| label(cell)).collect();
                let is_heading = |row: &&Record| {
                    !row.cell(0).is_empty() && headings.contains(&label(row.cell(0)))
                };
                let headed: Vec<&Record> = body.iter().filter(is_heading).collect();
                let labels: HashSet<&str> = headed.iter().map(|row| row.cell(0)).collect();
                let is_figure =
                    |cell: &str| is_blank(cell) || score::number(cell).is_some() || is_number(cell);
                let is_numeric =
                    headed.iter().all(|row| row.cells[1..].iter().all(|cell| is_figure(cell)));
                let is_square = labels.len() == headed.len()
                    && labels.len() >= 2
                    && 2 * labels.len() > body.len();
                is_square.then_some(Self { delimiter, header_line: header.line, is_numeric })
            })
        })
    }

    /// Reads the whole `text`, and gives its notes.
    pub(super) fn read(
        &self,
        text: &str,
        options: &ResultOptions,
        totals: &mut Totals,
    ) -> Result<Vec<String>, ResultError> {
        let mut header = Record::default();
        let mut rows = Vec::new();
        let mut others = LeftOut::default();
        for row in Sheet::divided_by(text, self.delimiter).records() {
            let row = row?;
            if row.line == self.header_line {
                header = row;
            } else if row.line < self.header_line || is_comment(&row) || is_summary(row.cell(0)) {
                others.add(row.line);
            } else if rows.len() == MOST_PLAYERS {
                return Err(ResultError::of_data("there are more than the limit of 1,000 players")
                    .at_line(row.line));
            } else {
                rows.push(row);
            }
        }
        // R writes no corner.
        if rows.iter().any(|row| row.cell(0) == header.cell(0)) {
            header.cells.insert(0, "".into());
        }
        let grid = Grid::of(&header, &rows, self.delimiter)?;
        let mut notes = match grid.scorelines.values().find(|cell| cell.sum() > 0.0) {
            None => add_numbers(&grid, &header, options, totals)?,
            Some(_) if grid.pairs.is_empty() => {
                vec![scorelines::read(&grid.scorelines, &grid.names, &header, options, totals)?]
            }
            Some(cell) => {
                let cause = "a cross-table cannot hold both scorelines and numbers";
                return Err(ResultError::of_data(cause).at_line(cell.line));
            }
        };
        notes.extend(Headings::of(&header.cells).note_on_unused(&grid.used));
        notes.extend(others.note_on_rows("of titles, comments or totals"));
        Ok(notes)
    }
}

/// Adds the games of a `grid` of wins, points or shares to the `totals`, and gives its notes.
fn add_numbers(
    grid: &Grid,
    header: &Record,
    options: &ResultOptions,
    totals: &mut Totals,
) -> Result<Vec<String>, ResultError> {
    let corner = plain(header.cell(0));
    if SEATS.iter().any(|seat| corner.starts_with(seat)) && options.games_per_pair.is_none() {
        let cause = format!(
            "the rows are by {:?}, so a cell may be that seat's points, its wins or its games, and the \
             other seat's are missing; give a row for each game, or a scoreline such as 3-1 in each cell",
            header.cell(0)
        );
        return Err(ResultError::of_data(cause).at_line(header.line));
    }
    let unit = grid.unit(options).map_err(|error| error.at_line(header.line))?;
    let is_transposed = corner.starts_with("loser");
    totals.lacks_seats = true;
    for (&[one, other], pair) in &grid.pairs {
        let counts = unit.counts(pair, options.games_per_pair.map(|games| games as f64));
        let names = [one, other].map(|player| grid.names[player].as_str());
        let at_pair =
            |cause| format!("line {}: {:?} and {:?} {cause}", pair.line, names[0], names[1]);
        let counts = counts.map_err(at_pair)?;
        let counts = if is_transposed { counts.reversed() } else { counts };
        let [first, second] = names;
        if counts.games() > 0.0 {
            totals.add(&Entry {
                line: pair.line,
                first,
                second,
                tags: Tags::default(),
                outcome: Ok(counts),
            })?;
        }
    }
    Ok([unit.note(is_transposed)].into_iter().chain(grid.note_on_lone_cells(unit)).collect())
}
