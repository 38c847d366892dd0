//! Rows of cells, however the text divides them.

use super::Fault;

const MOST_COLUMNS: usize = 2000;
const LONGEST_LINE: usize = 100 * MOST_COLUMNS;

pub(super) struct Row {
    pub(super) line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub(super) cells: Vec<String>,
}

pub(super) struct Sheet<'a> {
    text: &'a str,
    pub(super) delimiter: char,
}

/// Whether a line is data: not blank, a comment, a code fence or a `sep=` line.
fn is_content(line: &str) -> bool {
    !line.trim().is_empty()
        && !line.starts_with("# ")
        && !line.starts_with("```")
        && declared_delimiter(line).is_none()
}

/// Excel's `sep=;` line.
fn declared_delimiter(line: &str) -> Option<char> {
    line.trim_matches('"').strip_prefix("sep=").filter(|rest| rest.len() == 1)?.chars().next()
}

/// A record's cells as a [`Row`] has them, up to one more than the limit.
fn cells_of(record: &csv::StringRecord, delimiter: char) -> Vec<String> {
    let mut cells: Vec<String> = record
        .iter()
        // A run of spaces is one delimiter.
        .filter(|cell| delimiter != ' ' || !cell.is_empty())
        .take(MOST_COLUMNS + 1)
        .map(|cell| cell.trim().trim_matches('"').trim().to_string())
        .collect();
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

impl<'a> Sheet<'a> {
    /// The delimiter is the first that at least half of the last lines have outside quotes. The
    /// comma comes late, since it can also be a decimal mark; runs of spaces come last.
    pub(super) fn new(text: &'a str) -> Self {
        let lines: Vec<&str> =
            text.lines().rev().filter(|line| is_content(line)).take(50).collect();
        let has = |line: &str, mark: char| {
            line.trim().split('"').step_by(2).any(|unquoted| unquoted.contains(mark))
        };
        let common =
            |mark: &char| 2 * lines.iter().filter(|line| has(line, *mark)).count() >= lines.len();
        let declared = text.lines().next().and_then(declared_delimiter);
        Self {
            text,
            delimiter: declared
                .or_else(|| [';', '\t', '|', ','].into_iter().find(common))
                .unwrap_or(' '),
        }
    }

    /// The rows that have anything in them.
    pub(super) fn rows(&self) -> impl Iterator<Item = Result<Row, Fault>> {
        let text = self.text;
        let delimiter = self.delimiter;
        let mut reader = csv::ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(delimiter as u8)
            .from_reader(text.as_bytes());
        let mut record = csv::StringRecord::new();
        let rows = std::iter::from_fn(move || {
            let start = reader.position().clone();
            // The reader skips empty lines after it has taken the position.
            let rest = text.get(start.byte() as usize..).unwrap_or_default();
            let from_row = rest.trim_start_matches('\n');
            let line = start.line() as usize + rest.len() - from_row.len();
            let source = from_row.lines().next().unwrap_or_default();
            if source.len() > LONGEST_LINE {
                return Some(Err(format!(
                    "line {line} is longer than the limit of {LONGEST_LINE} characters"
                )));
            }
            match reader.read_record(&mut record) {
                Ok(false) => return None,
                Ok(true) => {}
                Err(cause) => return Some(Err(format!("line {line}: {cause}"))),
            }
            let cells = if is_content(source) { cells_of(&record, delimiter) } else { Vec::new() };
            if cells.len() > MOST_COLUMNS {
                return Some(Err(format!(
                    "line {line} has more than the limit of {MOST_COLUMNS} columns"
                )));
            }
            Some(Ok(Row { line, cells }))
        });
        rows.filter(|row| row.as_ref().map_or(true, |row| !row.cells.is_empty()))
    }
}
