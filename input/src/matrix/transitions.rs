//! A list of transitions: on each line a state, the next state, and a probability or a count.

use std::collections::{HashMap, HashSet};

use super::grid::{Cell, Grid, MOST_STATES, has_no_row, too_many_states};
use crate::Fault;
use crate::numbers::{Style, is_number};

/// Names of columns, in lower case and without punctuation or the word "state".
const FROM: [&str; 12] = [
    "from", "source", "src", "origin", "current", "start", "before", "prev", "previous", "", "s",
    "i",
];
const TO: [&str; 10] =
    ["to", "target", "dst", "dest", "destination", "next", "end", "after", "snext", "j"];
/// What R and pandas call the row and the column of a table that they make long.
const MELTED: [[&str; 2]; 3] = [["var1", "var2"], ["index", "variable"], ["level0", "level1"]];
const COUNTS: [&str; 8] =
    ["count", "counts", "n", "freq", "frequency", "size", "transitions", "len"];
const PROBABILITIES: [&str; 6] = ["p", "prob", "probability", "chance", "weight", "value"];

/// Where a list has what.
pub(super) struct Columns {
    from: usize,
    to: usize,
    /// Without one, each line counts once.
    weight: Option<usize>,
    pub(super) has_header: bool,
    are_counts: bool,
}

fn key(cell: &Cell) -> Option<String> {
    let letters: String = cell.text.chars().filter(|c| c.is_alphanumeric()).collect();
    (!letters.is_empty()).then(|| letters.to_lowercase().replace("state", ""))
}

impl Columns {
    /// `None` unless the `rows` are a list.
    pub(super) fn of(rows: &[Vec<Cell>]) -> Result<Option<Self>, Fault> {
        let Some((header, body)) = rows.split_first() else { return Ok(None) };
        let find = |names: &[&str]| {
            names
                .iter()
                .find_map(|&name| header.iter().position(|it| key(it).as_deref() == Some(name)))
        };
        let melted = || MELTED.iter().find_map(|&[from, to]| find(&[from]).zip(find(&[to])));
        let Some((from, to)) = find(&FROM).zip(find(&TO)).or_else(melted) else {
            return Ok(Self::without_header(rows));
        };
        // A square table may have states that are called "start" and "end".
        let labels_a_row =
            |column: usize| body.iter().any(|row| row[0].text == header[column].text);
        let is_square = body.len() == header.len()
            && find(&FROM[..3]).is_none()
            && body.iter().flatten().all(|cell| is_number(&cell.text));
        if is_square || (labels_a_row(from) && from > 0) || labels_a_row(to) {
            return Ok(None);
        }
        let columns_where = |holds: fn(&[Vec<Cell>], usize) -> bool| -> Vec<usize> {
            let is_free = |&at: &usize| ![from, to].contains(&at) && key(&header[at]).is_some();
            (0..header.len()).filter(is_free).filter(|&column| holds(body, column)).collect()
        };
        let mut figures = columns_where(holds_only_numbers);
        // Where no transition is repeated, a column with a gap is still their weight.
        if figures.is_empty() && are_pairs_distinct(body, [from, to]) {
            figures = columns_where(holds_mostly_numbers);
        }
        let counts = find(&COUNTS);
        let weight = match (find(&PROBABILITIES).or(counts), &figures[..]) {
            (Some(column), _) => Some(column),
            (None, []) => None,
            (None, &[column]) if are_pairs_distinct(body, [from, to]) => Some(column),
            (None, _) => {
                let names: Vec<&str> = figures.iter().map(|&at| &header[at].text[..]).collect();
                return Err(format!(
                    "line {}: each transition may count once, or have its weight in {names:?}; call \
                     that column \"probability\" or \"count\", or remove it",
                    header[0].line
                ));
            }
        };
        Ok(Some(Self {
            from,
            to,
            weight,
            has_header: true,
            are_counts: weight.is_none() || weight == counts,
        }))
    }

    /// Two labels and a number on each line, and too many lines for a square table with labels.
    fn without_header(rows: &[Vec<Cell>]) -> Option<Self> {
        let fits = |is_label: fn(&str) -> bool| {
            rows.iter().all(|row| match &row[..] {
                [from, to, weight] => {
                    is_label(&from.text) && is_label(&to.text) && is_number(&weight.text)
                }
                _ => false,
            })
        };
        let is_list = rows.len() > 1 && fits(|text| !text.is_empty() && !is_number(text))
            || rows.len() > 4
                && fits(|text| text.parse::<u32>().is_ok())
                && are_pairs_distinct(rows, [0, 1]);
        is_list.then_some(Self {
            from: 0,
            to: 1,
            weight: Some(2),
            has_header: false,
            are_counts: false,
        })
    }

    fn note(&self, header: &[Cell]) -> String {
        if !self.has_header {
            return "read a list of transitions: from the first column to the second".into();
        }
        let name = |column: usize| &header[column].text;
        let by = match self.weight {
            Some(column) => format!("weighed by {:?}", name(column)),
            None => "each counted once".into(),
        };
        let mut note = format!(
            "read a list of transitions from {:?} to {:?}, {by}",
            name(self.from),
            name(self.to)
        );
        let used = [Some(self.from), Some(self.to), self.weight];
        let is_unused = |&column: &usize| !used.contains(&Some(column)) && !name(column).is_empty();
        let unused: Vec<&String> = (0..header.len()).filter(is_unused).map(name).collect();
        if !unused.is_empty() {
            note += &format!("; not used: {unused:?}");
        }
        note
    }

    /// The square that the `rows` list. States are in the order of their first lines.
    pub(super) fn read(
        &self,
        rows: &[Vec<Cell>],
        delimiter: char,
        notes: &mut Vec<String>,
    ) -> Result<Grid, Fault> {
        let body = &rows[usize::from(self.has_header)..];
        for row in body {
            let mut used = [self.from, self.to].into_iter().chain(self.weight);
            if let Some(at) = used.find(|&at| row.get(at).is_none_or(|it| it.text.is_empty())) {
                return Err(format!("line {}, column {}: the cell is empty", row[0].line, at + 1));
            }
        }
        let mut states: HashMap<&str, usize> = HashMap::new();
        let mut firsts: Vec<&Cell> = Vec::new();
        for cell in body.iter().map(|row| &row[self.from]) {
            if *states.entry(&cell.text).or_insert(firsts.len()) == firsts.len() {
                firsts.push(cell);
            }
        }
        if let Some(cell) = firsts.get(MOST_STATES) {
            return Err(too_many_states(cell.line));
        }

        let mut weights = vec![vec![Vec::new(); firsts.len()]; firsts.len()];
        for row in body {
            let next = &row[self.to];
            // pandas makes floats of whole states when it shifts them.
            let whole = || states.get(next.text.strip_suffix(".0")?);
            let to = states
                .get(&next.text[..])
                .or_else(whole)
                .ok_or_else(|| has_no_row(next.line, &[&next.text]))?;
            let from = states[&row[self.from].text[..]];
            weights[from][*to].push(self.weight.map(|column| &row[column]));
        }
        let cells = body.iter().filter_map(|row| Some(&row[self.weight?]));
        let style = Style::of(cells.map(|it| (it.line, &it.text[..])), self.are_counts, delimiter)?;
        let mut square = Vec::new();
        for (row, first) in weights.iter().zip(&firsts) {
            let entries = row.iter().map(|listed| self.entry(listed, first, style));
            square.push(entries.collect::<Result<_, _>>()?);
        }
        notes.push(self.note(&rows[0]));
        // Sums are written plainly, whatever the file's way of writing numbers.
        let mut grid = Grid::new(square, if self.are_counts { ',' } else { delimiter })?;
        grid.names = Some(firsts.iter().map(|cell| cell.text.clone()).collect());
        grid.are_counts = self.are_counts;
        grid.is_from_list = true;
        Ok(grid)
    }

    /// One cell of the square, from the weights that are `listed` for it. Only counts add up.
    fn entry(&self, listed: &[Option<&Cell>], first: &Cell, style: Style) -> Result<Cell, Fault> {
        let count = |cell: &Option<&Cell>| match cell {
            None => Ok(1.0),
            Some(Cell { text, line, column }) => match style.read(text) {
                Some(number) if number.value >= 0.0 => Ok(number.value),
                _ => Err(format!("line {line}, column {column}: {text:?} is not a count")),
            },
        };
        match listed {
            [Some(only)] if !self.are_counts => Ok((*only).clone()),
            [Some(one), Some(other), ..] if !self.are_counts => Err(format!(
                "line {}: this transition is also on line {}; to add them up, call the column \"count\"",
                other.line, one.line
            )),
            _ => {
                let total =
                    listed.iter().map(count).try_fold(0.0, |sum, next| next.map(|it| sum + it))?;
                Ok(Cell { text: total.to_string(), ..first.clone() })
            }
        }
    }
}

fn has_number_in(row: &[Cell], column: usize) -> bool {
    row.get(column).is_some_and(|cell| is_number(&cell.text))
}

fn holds_only_numbers(rows: &[Vec<Cell>], column: usize) -> bool {
    rows.iter().all(|row| has_number_in(row, column))
}

fn holds_mostly_numbers(rows: &[Vec<Cell>], column: usize) -> bool {
    2 * rows.iter().filter(|row| has_number_in(row, column)).count() > rows.len()
}

fn are_pairs_distinct(rows: &[Vec<Cell>], columns: [usize; 2]) -> bool {
    let mut seen = HashSet::new();
    rows.iter().all(|row| seen.insert(columns.map(|at| row.get(at).map(|cell| &cell.text))))
}
