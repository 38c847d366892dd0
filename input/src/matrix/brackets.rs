//! A matrix in brackets: `[[0.9, 0.1], [0.4, 0.6]]` as in numpy and JSON, or `[0.9 0.1; 0.4 0.6]`
//! as in Julia and MATLAB.

use super::grid::{Cell, Grid, MOST_STATES, left_out, too_many_states};
use crate::Fault;

/// Where the matrix's first bracket is, if the text is in this layout.
pub(super) fn start(text: &str) -> Option<usize> {
    let mut offset = 0;
    let start = text.split_inclusive('\n').find_map(|line| {
        let found = without_comment(line).find('[').map(|at| offset + at);
        offset += line.len();
        found
    })?;
    let inside = text[start + 1..].trim_start();
    let first_entry = inside.trim_start_matches(|c: char| c == '[' || c.is_whitespace());
    let has_number = first_entry.starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c))
        || ["np.", "nan"].iter().any(|word| first_entry.starts_with(word));
    // A label such as `[1,]` or `[0, 10)` holds no second row.
    let first_pair = inside.split([']', '[', '(', ')']).next()?;
    let has_rows = first_pair.contains([';', '\n']) && inside[first_pair.len()..].starts_with(']');
    (has_number && (inside.starts_with('[') || has_rows)).then_some(start)
}

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// An entry without the type that its language prints: `np.float64(0.9)`, `0.9f0`, `9//10`.
fn bare(entry: &str) -> String {
    let wrapped = entry.strip_prefix("np.").and_then(|call| call.strip_suffix(')'));
    let entry = wrapped.and_then(|call| call.split_once('(')).map_or(entry, |(_, value)| value);
    entry.strip_suffix("f0").unwrap_or(entry).replace("//", "/")
}

#[derive(Default)]
struct Scanner {
    rows: Vec<Vec<Cell>>,
    row: Vec<Cell>,
    depth: usize,
    /// Whether each row has brackets of its own, so that it may run over several lines.
    nested: bool,
}

impl Scanner {
    /// Takes in one line. Returns what follows the last bracket, once that has come.
    fn scan<'a>(&mut self, text: &'a str, line: usize) -> Result<Option<&'a str>, Fault> {
        let is_mark = |c: char| c.is_whitespace() || "[],;".contains(c);
        let mut rest = text;
        for piece in text.split_inclusive(is_mark) {
            rest = &rest[piece.len()..];
            self.add_entry(piece.trim_end_matches(is_mark), line)?;
            match piece.chars().next_back() {
                Some('[') if self.depth == 2 => {
                    return Err(format!("line {line}: this array has over two dimensions"));
                }
                Some('[') => self.depth += 1,
                Some(']') => {
                    self.end_row();
                    self.depth -= 1;
                    if self.depth == 0 {
                        return Ok(Some(rest));
                    }
                }
                Some(';') => self.end_row(),
                _ => {}
            }
        }
        if !self.nested {
            self.end_row();
        }
        Ok(None)
    }

    fn add_entry(&mut self, entry: &str, line: usize) -> Result<(), Fault> {
        if entry.is_empty() {
            return Ok(());
        }
        if self.depth != 1 + usize::from(self.nested) {
            return Err(format!("line {line}: {entry:?} is not in a row of the matrix"));
        }
        if self.rows.len() >= MOST_STATES || self.row.len() >= MOST_STATES {
            return Err(too_many_states(line));
        }
        let column = match self.row.last() {
            Some(last) if last.line == line => last.column + 1,
            _ => 1,
        };
        self.row.push(Cell { text: bare(entry), line, column });
        Ok(())
    }

    fn end_row(&mut self) {
        if !self.row.is_empty() {
            self.rows.push(std::mem::take(&mut self.row));
        }
    }
}

/// Whether `text` only ends a call or a statement, as `, dtype=float32)` does. A `'` or a `.T`
/// would change the matrix.
fn is_ending(text: &str) -> bool {
    let text = text.trim().trim_end_matches([')', ';']);
    let arguments = text.trim_start_matches([',', ' ']);
    let is_keywords = arguments.split_once('=').is_some_and(|(keyword, rest)| {
        let is_name = keyword.chars().all(|c| c.is_alphabetic() || c == '_');
        is_name && !rest.contains('[') && !rest.contains(").")
    });
    text.is_empty() || text == "," || text == "```" || is_keywords
}

/// Reads the matrix whose first bracket is at `start`.
pub(super) fn read(text: &str, start: usize, notes: &mut Vec<String>) -> Result<Grid, Fault> {
    let (before, matrix) = text.split_at(start);
    let first_line = 1 + before.matches('\n').count();
    let titles = (1..first_line).zip(before.lines()).filter(|(_, line)| !line.trim().is_empty());
    notes.extend(left_out(titles.map(|(number, _)| number).collect()));

    let nested = matrix[1..].trim_start().starts_with('[');
    let mut scanner = Scanner { nested, ..Scanner::default() };
    let mut closed = false;
    for (line, text) in (first_line..).zip(matrix.lines().map(without_comment)) {
        let after = if closed { Some(text) } else { scanner.scan(text, line)? };
        closed = after.is_some();
        if let Some(after) = after.filter(|after| !is_ending(after)) {
            let shown: String = after.trim().chars().take(20).collect();
            return Err(format!("line {line}: {shown:?} follows the matrix's last bracket"));
        }
    }
    if !closed {
        return Err(format!("line {first_line}: the bracket that opens here is never closed"));
    }
    Grid::new(scanner.rows, ',')
}
