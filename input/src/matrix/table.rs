//! A delimited or printed table, told apart from its titles and labels.

use std::collections::HashSet;

use super::console::Plain;
use super::grid::{Cell, Grid, MOST_STATES, has_no_row, left_out, too_many_states};
use super::{blocks, labels, transitions};
use crate::Fault;
use crate::numbers::is_number;
use crate::sheet::{Row, Sheet};

/// Both leave room for titles and labels.
const MOST_COLUMNS: usize = MOST_STATES + 10;
const MOST_CELLS: usize = MOST_COLUMNS * MOST_COLUMNS;

/// With `counts`, any whole number could be an entry, so fewer are taken for labels.
pub(super) fn read(text: &str, counts: bool, notes: &mut Vec<String>) -> Result<Grid, Fault> {
    let plain = Plain::new(text);
    let sheet = Sheet::new(&plain.text);
    let delimiter = sheet.delimiter;
    let mut rows = read_rows(&sheet)?;
    if let Some(columns) = transitions::Columns::of(&rows)? {
        return columns.read(&rows, delimiter, notes);
    }
    let (titles, list) = rows.split_at(rows.iter().take_while(|row| row.len() == 1).count());
    if !titles.is_empty()
        && let Ok(Some(columns)) = transitions::Columns::of(list)
        && columns.has_header
    {
        notes.extend(left_out(titles.iter().map(|row| row[0].line).collect()));
        return columns.read(list, delimiter, notes);
    }
    if plain.block_starts.is_empty() {
        blocks::join_labelled(&mut rows);
    } else {
        rows = blocks::join_at(rows, &plain.block_starts)?;
    }
    let mut table = Table { rows, headings: Vec::new(), left_out: plain.captions, counts };
    table.remove_margin();
    table.remove_footer();
    table.match_uneven_sides(notes)?;
    table.take_headings();
    if delimiter == ' ' {
        table.join_words_of_labels();
    }
    table.move_words_first(notes);
    table.take_header_with_numbers(notes);
    let row_labels = table.take_row_labels(notes);

    let mut grid = Grid::new(std::mem::take(&mut table.rows), delimiter)?;
    let header = table.take_header(grid.rows.len(), row_labels.as_deref(), delimiter)?;
    name_states(&mut grid, row_labels, header)?;
    table.left_out.extend(table.headings.iter().map(|row| row[0].line));
    notes.extend(left_out(table.left_out));
    Ok(grid)
}

/// The sheet's rows, none of them empty. Reading stops as soon as the table is too large.
fn read_rows(sheet: &Sheet) -> Result<Vec<Vec<Cell>>, Fault> {
    let mut rows = Vec::new();
    let mut total = 0;
    for row in sheet.rows() {
        let Row { line, cells } = row?;
        total += cells.len();
        if cells.len() > MOST_COLUMNS || total > MOST_CELLS {
            return Err(too_many_states(line));
        }
        let cells = cells.into_iter().zip(1..);
        let mut row: Vec<Cell> = cells.map(|(text, column)| Cell { text, line, column }).collect();
        while row.pop_if(|cell| cell.text.is_empty()).is_some() {}
        if !row.is_empty() {
            rows.push(row);
        }
    }
    Ok(rows)
}

fn is_word(cell: &Cell) -> bool {
    !cell.text.is_empty() && !is_number(&cell.text)
}

fn has_number(row: &[Cell]) -> bool {
    row.iter().any(|cell| is_number(&cell.text))
}

fn numbers_at_end(row: &[Cell]) -> usize {
    row.iter().rev().take_while(|cell| is_number(&cell.text)).count()
}

fn texts(cells: &[Cell]) -> Vec<String> {
    cells.iter().map(|cell| cell.text.clone()).collect()
}

fn first_column(rows: &[Vec<Cell>]) -> Vec<String> {
    rows.iter().map(|row| row[0].text.clone()).collect()
}

/// Whether both have the same labels, each once, in any order.
fn same_labels(one: &[String], other: &[String]) -> bool {
    let distinct: HashSet<&String> = one.iter().collect();
    distinct.len() == one.len() && one.len() == other.len() && distinct == other.iter().collect()
}

/// The labels of the columns.
struct Header {
    line: usize,
    labels: Vec<String>,
}

struct Table {
    /// What may still be rows of the matrix.
    rows: Vec<Vec<Cell>>,
    /// The rows above them: titles, and perhaps a header.
    headings: Vec<Vec<Cell>>,
    /// The lines of text that are of no use.
    left_out: Vec<usize>,
    counts: bool,
}

impl Table {
    fn width(&self) -> usize {
        self.rows.last().map_or(0, Vec::len)
    }

    /// Removes the empty columns on the left, except from a title that starts in them.
    fn remove_margin(&mut self) {
        let leading_empty =
            |row: &[Cell]| row.iter().take_while(|cell| cell.text.is_empty()).count();
        let with_numbers = self.rows.iter().filter(|row| row.len() > 1 && has_number(row));
        let margin = with_numbers.map(|row| leading_empty(row)).min().unwrap_or(0);
        for row in &mut self.rows {
            row.drain(..margin.min(leading_empty(row)));
        }
    }

    /// Removes the remarks below the table. A row as wide as the one above it is no remark.
    fn remove_footer(&mut self) {
        let Some(last) = self.rows.iter().rposition(|row| has_number(row)) else { return };
        if self.rows.get(last + 1).is_some_and(|row| row.len() != self.rows[last].len()) {
            self.left_out.extend(self.rows.drain(last + 1..).map(|row| row[0].line));
        }
    }

    /// A cross-table has no row for a state that was never left, which is refused, and no column for
    /// one that was never entered, which is filled with zeros.
    fn match_uneven_sides(&mut self, notes: &mut Vec<String>) -> Result<(), Fault> {
        let width = self.width();
        let is_row = |row: &Vec<Cell>| row.len() == width && numbers_at_end(row) + 1 >= width;
        let can_be_header = |row: &Vec<Cell>| match row.len() == width {
            true => !is_number(&row[0].text),
            false => row.len() + 1 == width,
        };
        let Some(index) = self.rows.iter().position(can_be_header) else { return Ok(()) };
        let (header, body) = (&self.rows[index], &self.rows[index + 1..]);
        let columns = texts(&header[header.len() + 1 - width..]);
        let rows = first_column(body);
        let only_in = |one: &'_ [String], other: &[String]| -> Vec<String> {
            one.iter().filter(|label| !other.contains(label)).cloned().collect()
        };
        let are_distinct = same_labels(&rows, &rows) && same_labels(&columns, &columns);
        if rows.len() == columns.len()
            || rows.len().min(columns.len()) < 2
            || rows.len() > MOST_STATES
        {
            return Ok(());
        }
        if !are_distinct || !body.iter().all(is_row) {
            return Ok(());
        }
        let never_left = only_in(&columns, &rows);
        let never_entered = only_in(&rows, &columns);
        if !never_left.is_empty() && never_left.len() + 1 < columns.len() {
            return Err(has_no_row(header[0].line, &Vec::from_iter(&never_left)));
        }
        if never_left.is_empty() {
            notes.push(format!(
                "no column has the states {never_entered:?}, so nothing enters them"
            ));
            for (row, cells) in self.rows[index..].iter_mut().enumerate() {
                let last = cells[cells.len() - 1].clone();
                let text = |label: &String| if row == 0 { label.clone() } else { "0".into() };
                cells
                    .extend(never_entered.iter().map(|it| Cell { text: text(it), ..last.clone() }));
            }
        }
        Ok(())
    }

    /// Takes the rows of text off the top.
    fn take_headings(&mut self) {
        let width = self.width();
        let numbers = self.rows.last().map_or(0, |row| numbers_at_end(row));
        let is_heading = |(index, row): &(usize, &Vec<Cell>)| {
            // A title may hold a number, if it has not the shape of a row and a whole matrix follows.
            let is_title = row.iter().any(is_word)
                && row.len() != width
                && numbers_at_end(row) < numbers
                && self.rows.len() - index > numbers;
            is_title || !has_number(row) || self.repeats_start_of_label(row)
        };
        let count = self.rows.iter().enumerate().take_while(is_heading).count();
        self.headings = self.rows.drain(..count).collect();
        // pandas prints the name of the index on a line of its own, below the header.
        if width > 2 && self.rows.get(1).is_some_and(|row| row.len() == 1 && is_word(&row[0])) {
            self.left_out.push(self.rows.remove(1)[0].line);
        }
    }

    /// Whether `row` is like `stage 1 stage 2` above rows that start with `stage`.
    fn repeats_start_of_label(&self, row: &[Cell]) -> bool {
        let Some(start) = self.rows.last().map(|last| &last[0]) else { return false };
        let repeats = row.iter().filter(|cell| cell.text == start.text).count();
        is_word(start) && repeats > 1
    }

    /// Where spaces divide the cells, makes one cell of a label such as `High risk`.
    fn join_words_of_labels(&mut self) {
        let states = self.rows.len();
        let has_long_label = |row: &Vec<Cell>| {
            row.len() > states + 1 && is_word(&row[0]) && numbers_at_end(row) >= states
        };
        // Numbers may be part of a label only if a header can confirm it.
        let has_header = !self.headings.is_empty();
        for row in self.rows.iter_mut().filter(|row| has_long_label(row)) {
            let words = row.len() - states;
            if has_header || row[..words].iter().all(is_word) {
                row[0].text = texts(&row[..words]).join(" ");
                row.drain(1..words);
            }
        }
    }

    /// A column of words beside a square of numbers holds the labels, or a remark if there are
    /// labels already.
    fn move_words_first(&mut self, notes: &mut Vec<String>) {
        let is_wordy =
            |column: usize| self.rows.iter().all(|row| row.get(column).is_some_and(is_word));
        let width = self.width();
        let labelled = is_wordy(0);
        if width != self.rows.len() + 1 + usize::from(labelled) {
            return;
        }
        let Some(column) = (1..width).find(|&column| is_wordy(column)) else { return };
        if labelled {
            notes.push(format!("left out the words in column {}", self.rows[0][column].column));
        }
        let rows = self.rows.iter_mut().chain(self.headings.last_mut());
        for row in rows.filter(|row| row.len() == width) {
            if labelled {
                row.remove(column);
            } else {
                row[..=column].rotate_right(1);
            }
        }
    }

    /// Whether `cells`, which lie beside a square of numbers, cannot be one more row or column of it.
    fn are_labels(&self, cells: &[String]) -> bool {
        let is_no_probability =
            |cell: &String| cell.parse().is_ok_and(|n: f64| !(-0.5..1.5).contains(&n));
        labels::count_up(cells, "")
            || cells.iter().any(|cell| !cell.is_empty() && !is_number(cell))
            || !self.counts && same_labels(cells, cells) && cells.iter().any(is_no_probability)
    }

    /// Moves the first row to the headings, if it labels the columns with numbers.
    fn take_header_with_numbers(&mut self, notes: &mut Vec<String>) {
        let Some((first, below)) = self.rows.split_first() else { return };
        let states = below.len();
        let has_corner = first.len() == states + 1 && !is_number(&first[0].text);
        let labels = texts(&first[usize::from(has_corner)..]);
        if states == 0 || labels.len() != states {
            return;
        }
        // Above rows of nothing but 0 and 1, a `0,1` is more likely one row too many.
        let is_ambiguous = self.width() == 2
            && self.rows.iter().flatten().all(|cell| cell.text == "0" || cell.text == "1");
        let labels_the_rows =
            self.width() == states + 1 && same_labels(&labels, &first_column(below));
        if labels_the_rows || self.are_labels(&labels) && !is_ambiguous {
            notes.push(format!("took line {} as the labels of the columns", first[0].line));
            self.headings.push(self.rows.remove(0));
        }
    }

    /// Removes and returns the first column, if it labels the rows.
    fn take_row_labels(&mut self, notes: &mut Vec<String>) -> Option<Vec<String>> {
        let states = self.rows.len();
        if states == 0 || self.rows.iter().any(|row| row.len() < 2) {
            return None;
        }
        let labels = first_column(&self.rows);
        let are_words = self.rows.iter().all(|row| is_word(&row[0]));
        let is_in_header = self.headings.last().is_some_and(|header| {
            same_labels(&labels, &texts(&header[header.len().saturating_sub(states)..]))
        });
        let is_beside_square = self.width() == states + 1;
        if !(are_words || is_beside_square && (is_in_header || self.are_labels(&labels))) {
            return None;
        }
        if !are_words && !is_in_header {
            notes.push("took the numbers in the first column as the labels of the rows".into());
        }
        for row in &mut self.rows {
            row.remove(0);
        }
        Some(labels)
    }

    /// Removes and returns the last heading that has a label for each of the `states`.
    fn take_header(
        &mut self,
        states: usize,
        row_labels: Option<&[String]>,
        delimiter: char,
    ) -> Result<Option<Header>, Fault> {
        let known: HashSet<&String> = row_labels.unwrap_or_default().iter().collect();
        for index in (0..self.headings.len()).rev() {
            let line = self.headings[index][0].line;
            let mut labels = texts(&self.headings[index]);
            if delimiter == ' ' {
                if labels.iter().any(|word| is_title_word(word) && !known.contains(word)) {
                    continue;
                }
                labels = with_phrases_joined(&labels, &known);
            }
            let has_corner =
                labels.len() == states + 1 && (row_labels.is_some() || labels[0].is_empty());
            if labels.len() == states || has_corner {
                self.headings.remove(index);
                return Ok(Some(Header {
                    line,
                    labels: labels.split_off(usize::from(has_corner)),
                }));
            }
            if labels.iter().filter(|label| known.contains(label)).count() > 1 {
                return Err(format!(
                    "line {line}: the header has {} labels, but the matrix has {states} columns",
                    labels.len()
                ));
            }
        }
        Ok(None)
    }
}

/// Whether `word` shows a line to be a title, even one with a word for each column.
fn is_title_word(word: &str) -> bool {
    ["matrix", "chain", "probabilities", "counts"].contains(&word.to_lowercase().as_str())
}

/// `words`, with each run of them that is one of the `known` labels made one.
fn with_phrases_joined(mut words: &[String], known: &HashSet<&String>) -> Vec<String> {
    const MOST_WORDS: usize = 8;
    let mut phrases = Vec::new();
    while !words.is_empty() {
        let is_known = |length: &usize| known.contains(&words[..*length].join(" "));
        let length = (2..=words.len().min(MOST_WORDS)).rev().find(is_known).unwrap_or(1);
        phrases.push(words[..length].join(" "));
        words = &words[length..];
    }
    phrases
}

/// Gives `grid` its names, and puts its columns in the order of its rows.
fn name_states(
    grid: &mut Grid,
    row_labels: Option<Vec<String>>,
    header: Option<Header>,
) -> Result<(), Fault> {
    let Some(Header { line, labels }) = header else {
        grid.names = row_labels;
        return Ok(());
    };
    let rows = row_labels.as_ref().unwrap_or(&labels);
    let states = labels::pair(rows, &labels).map_err(|cause| format!("line {line}: {cause}"))?;
    for row in &mut grid.rows {
        *row = states.columns.iter().map(|&column| std::mem::take(&mut row[column])).collect();
    }
    grid.names = Some(states.names);
    Ok(())
}
