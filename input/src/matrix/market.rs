//! Matrix Market files, as `scipy.io.mmwrite` and R's `writeMM` write them.

use super::grid::{Cell, Grid, MOST_STATES, too_many_states};
use crate::Fault;

const BANNER: &str = "%%matrixmarket";

pub(super) fn has_banner(text: &str) -> bool {
    text.trim_start().get(..BANNER.len()).is_some_and(|start| start.eq_ignore_ascii_case(BANNER))
}

/// What the first line says of the rest.
struct Banner {
    /// Each entry has its row and column. Otherwise all are listed, column by column.
    coordinate: bool,
    /// Entries have no value, and stand for 1.
    pattern: bool,
    /// An entry off the diagonal stands for its mirror image too.
    symmetric: bool,
}

impl Banner {
    fn read(line: &Line) -> Result<Self, Fault> {
        let words = line.words.join(" ").to_lowercase();
        match words.split(' ').collect::<Vec<_>>()[..] {
            [
                _,
                "matrix",
                format @ ("coordinate" | "array"),
                field @ ("real" | "double" | "integer" | "unsigned-integer" | "pattern"),
                symmetry @ ("general" | "symmetric"),
            ] => Ok(Self {
                coordinate: format == "coordinate",
                pattern: field == "pattern",
                symmetric: symmetry == "symmetric",
            }),
            _ => Err(line.fault(
                "a Matrix Market chain is a `matrix`, `coordinate` or `array`, of `real`, \
                 `integer` or `pattern` entries, `general` or `symmetric`",
            )),
        }
    }

    /// The row and column of each entry of an array, in the file's order.
    fn array_order(&self, states: usize) -> impl Iterator<Item = (usize, usize)> {
        (0..states).flat_map(move |column| {
            let first_row = if self.symmetric { column } else { 0 };
            (first_row..states).map(move |row| (row, column))
        })
    }
}

struct Line<'a> {
    number: usize,
    words: Vec<&'a str>,
}

impl Line<'_> {
    fn fault(&self, cause: impl std::fmt::Display) -> Fault {
        format!("line {}: {cause}", self.number)
    }

    fn expect_words(&self, count: usize) -> Result<(), Fault> {
        if self.words.len() == count {
            return Ok(());
        }
        Err(self.fault(format!("the Matrix Market banner calls for {count} numbers here")))
    }

    fn parse<T: std::str::FromStr>(&self, word: usize, kind: &str) -> Result<T, Fault> {
        let text = self.words[word];
        text.parse().map_err(|_| self.fault(format!("{text:?} is not {kind}")))
    }

    /// A row or column, which the file counts from 1.
    fn index(&self, word: usize, states: usize) -> Result<usize, Fault> {
        let index: usize = self.parse(word, "an index")?;
        if !(1..=states).contains(&index) {
            return Err(self.fault(format!("the index {index} is not from 1 to {states}")));
        }
        Ok(index - 1)
    }
}

/// What the line after the banner announces.
struct Size {
    states: usize,
    entries: usize,
}

impl Size {
    fn read(line: &Line, banner: &Banner) -> Result<Self, Fault> {
        line.expect_words(2 + usize::from(banner.coordinate))?;
        let states: usize = line.parse(0, "a number of rows")?;
        let columns: usize = line.parse(1, "a number of columns")?;
        if states != columns {
            return Err(line.fault(format!("{states} rows and {columns} columns are no square")));
        }
        if states > MOST_STATES {
            return Err(too_many_states(line.number));
        }
        let entries = if banner.coordinate {
            line.parse(2, "a number of entries")?
        } else {
            banner.array_order(states).count()
        };
        Ok(Self { states, entries })
    }
}

/// The entries so far.
struct Entries {
    rows: Vec<Vec<Option<Cell>>>,
    repeated: usize,
}

impl Entries {
    /// A repeated entry adds to the earlier one, as in scipy.
    fn add(&mut self, row: usize, column: usize, mut cell: Cell) {
        let place = &mut self.rows[row][column];
        if let Some(earlier) = place {
            let value = |cell: &Cell| cell.text.parse().unwrap_or(f64::NAN);
            cell.text = format!("{:e}", value(earlier) + value(&cell));
            self.repeated += 1;
        }
        *place = Some(cell);
    }

    /// With zeros for the entries that were not given, placed at `size_line`.
    fn into_grid(self, size_line: usize) -> Result<Grid, Fault> {
        let filled = |row: Vec<Option<Cell>>| {
            let line = row.iter().flatten().next().map_or(size_line, |cell| cell.line);
            let zero = || Cell { text: "0".into(), line, column: 1 };
            row.into_iter().map(|cell| cell.unwrap_or_else(zero)).collect()
        };
        Grid::new(self.rows.into_iter().map(filled).collect(), ' ')
    }
}

fn read_value(line: &Line, banner: &Banner) -> Result<Cell, Fault> {
    let indices = if banner.coordinate { 2 } else { 0 };
    line.expect_words(indices + usize::from(!banner.pattern))?;
    let text = if banner.pattern {
        "1"
    } else {
        line.parse::<f64>(indices, "a number")?;
        line.words[indices]
    };
    Ok(Cell { text: text.into(), line: line.number, column: indices + 1 })
}

pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Result<Grid, Fault> {
    // No line has over five words, so six are enough to refuse one.
    let mut lines = (1..)
        .zip(text.lines())
        .map(|(number, line)| Line { number, words: line.split_whitespace().take(6).collect() })
        .filter(|line| !line.words.is_empty());
    let banner = Banner::read(&lines.next().ok_or("there is no banner")?)?;
    let mut lines = lines.filter(|line| !line.words[0].starts_with('%'));
    let size_line = lines.next().ok_or("the file is cut short: no size follows the banner")?;
    let Size { states, entries: announced } = Size::read(&size_line, &banner)?;

    let mut entries = Entries { rows: vec![vec![None; states]; states], repeated: 0 };
    let mut array_order = banner.array_order(states);
    for found in 0..announced {
        let line = lines.next().ok_or_else(|| {
            size_line.fault(format!("{announced} entries are announced, but {found} follow"))
        })?;
        let cell = read_value(&line, &banner)?;
        let (row, column) = match array_order.next() {
            Some(place) if !banner.coordinate => place,
            _ => (line.index(0, states)?, line.index(1, states)?),
        };
        if banner.symmetric && row != column {
            entries.add(column, row, cell.clone());
        }
        entries.add(row, column, cell);
    }
    if let Some(line) = lines.next() {
        return Err(line.fault(format!("there are more than the {announced} entries announced")));
    }
    if entries.repeated > 0 {
        notes.push(format!("added up the entries that repeat ({})", entries.repeated));
    }
    entries.into_grid(size_line.number)
}
