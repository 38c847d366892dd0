//! A table that another format was turned into, and the writing of one.

use std::collections::HashMap;

use m2ical_files::text::DATA_BYTES;

use super::node::{Fields, Node, write_text};
use crate::Fault;
use crate::record::MOST_COLUMNS;

/// The limit on all of a file's tables, as text.
const MOST_TEXT_BYTES: usize = 2 * DATA_BYTES as usize;
/// The limit on a name, with the keys that lead to it.
const MOST_NAME_BYTES: usize = 1000;
/// The column that holds a time which the file does not name.
pub(super) const STEP: &str = "step";

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Origin {
    JsonLines,
    Json,
    Arrays,
    Workbook,
}

pub(crate) struct Table {
    pub(crate) origin: Origin,
    /// Its sheet, or the keys that lead to it. It may be empty.
    pub(crate) part: String,
    /// Empty if any header is among the rows, as in a sheet.
    pub(crate) names: Vec<String>,
    /// With commas, and a line for each of the file's lines or rows.
    pub(crate) rows: String,
    /// Whether the file gives no times, so that the rows were numbered.
    pub(crate) is_numbered: bool,
    pub(crate) notes: Vec<String>,
}

impl Table {
    /// With the names on a line of their own, and every row as wide as they are.
    pub(super) fn text(&self) -> Result<String, Fault> {
        if self.names.is_empty() {
            return Ok(self.rows.clone());
        }
        let mut text = String::new();
        for name in &self.names {
            write_text(name, &mut text);
            text.push(',');
        }
        text.pop();
        text.push('\n');
        for line in self.rows.lines() {
            text.push_str(line);
            if !line.is_empty() && !line.starts_with('#') {
                let unquoted = line.split('"').step_by(2);
                let commas: usize = unquoted.map(|part| part.matches(',').count()).sum();
                text.extend(std::iter::repeat_n(',', self.names.len().saturating_sub(commas + 1)));
            }
            text.push('\n');
            check_size(text.len())?;
        }
        Ok(text)
    }

    /// A message about the lines of [`text`](Self::text), with the file's own lines or rows.
    pub(super) fn locate_in_text(&self, message: &str) -> String {
        self.renumbered(message, usize::from(!self.names.is_empty()))
    }

    /// Likewise for a message about the lines of [`rows`](Self::rows).
    pub(crate) fn locate(&self, message: &str) -> String {
        self.renumbered(message, 0)
    }

    fn renumbered(&self, message: &str, added_lines: usize) -> String {
        let unit = if self.origin == Origin::JsonLines { "line" } else { "row" };
        let mut parts = message.split("line ");
        let mut located = parts.next().unwrap_or_default().to_string();
        for part in parts {
            let rest = part.trim_start_matches(|letter: char| letter.is_ascii_digit());
            let is_quoted = located.matches('"').count() % 2 == 1;
            let line = part[..part.len() - rest.len()].parse::<usize>().ok().filter(|_| !is_quoted);
            located += &match line.map(|line| line.saturating_sub(added_lines)) {
                None => format!("line {part}"),
                Some(0) if rest.starts_with(": ") => rest[2..].to_string(),
                Some(0) => format!("the keys{rest}"),
                Some(line) => format!("{unit} {line}{rest}"),
            };
        }
        located
    }

    /// A `fault` with the name of this table, if it has one.
    pub(crate) fn blame(&self, fault: Fault) -> Fault {
        match self.part.is_empty() {
            true => fault,
            false => format!("in the {} {:?}, {fault}", self.noun(), self.part),
        }
    }

    pub(super) fn noun(&self) -> &'static str {
        if self.origin == Origin::Workbook { "sheet" } else { "table" }
    }
}

pub(crate) fn check_size(bytes: usize) -> Result<(), Fault> {
    match bytes > MOST_TEXT_BYTES {
        true => Err(format!("as a table, it is over the limit of {} MiB", MOST_TEXT_BYTES >> 20)),
        false => Ok(()),
    }
}

/// The name of a nested key, as in `eval/reward`.
pub(super) fn nested(section: &str, key: &str) -> Result<String, Fault> {
    if section.len() + key.len() > MOST_NAME_BYTES {
        return Err(format!("a nested key is over the limit of {MOST_NAME_BYTES} bytes"));
    }
    let slash = if section.is_empty() || key.is_empty() { "" } else { "/" };
    Ok([section, slash, key].concat())
}

/// Builds a table row by row. A column begins when it is first given a cell.
#[derive(Default)]
pub(super) struct Writer {
    names: Vec<String>,
    columns: HashMap<String, usize>,
    /// The cells of the row in hand, and how many of them are in use.
    cells: Vec<String>,
    width: usize,
    rows: String,
    is_numbered: bool,
    pub(super) note: Option<String>,
}

impl Writer {
    pub(super) fn set(&mut self, name: &str, value: &Node) -> Result<(), Fault> {
        let column = self.column(name)?;
        self.width = self.width.max(column + 1);
        self.cells[column].clear();
        value.write(&mut self.cells[column]);
        Ok(())
    }

    pub(super) fn set_fields(&mut self, section: &str, fields: &Fields) -> Result<(), Fault> {
        for (key, value) in fields {
            let name = nested(section, key)?;
            match value {
                Node::Object(inner) => self.set_fields(&name, inner)?,
                _ => self.set(&name, value)?,
            }
        }
        Ok(())
    }

    /// Gives the row in hand its place as its time.
    pub(super) fn number_row(&mut self, row: usize) -> Result<(), Fault> {
        self.is_numbered = true;
        self.set(STEP, &Node::Whole(row as i64))
    }

    pub(super) fn end_row(&mut self) -> Result<(), Fault> {
        for (column, cell) in self.cells[..self.width].iter_mut().enumerate() {
            if column > 0 {
                self.rows.push(',');
            }
            self.rows.push_str(cell);
            cell.clear();
            check_size(self.rows.len())?;
        }
        self.width = 0;
        self.rows.push('\n');
        Ok(())
    }

    /// A line that is delimited already.
    pub(super) fn add_line(&mut self, line: &str) {
        self.rows.push_str(line);
        self.rows.push('\n');
    }

    pub(super) fn bytes(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn finish(self, origin: Origin, part: String) -> Table {
        let Self { names, rows, is_numbered, note, .. } = self;
        Table { origin, part, names, rows, is_numbered, notes: note.into_iter().collect() }
    }

    fn column(&mut self, name: &str) -> Result<usize, Fault> {
        if let Some(&column) = self.columns.get(name) {
            return Ok(column);
        }
        if self.names.len() == MOST_COLUMNS {
            return Err(format!("there are more than the limit of {MOST_COLUMNS} keys"));
        }
        self.columns.insert(name.into(), self.names.len());
        self.names.push(name.into());
        self.cells.push(String::new());
        Ok(self.names.len() - 1)
    }
}

/// The tables of one tree, while they are written.
#[derive(Default)]
pub(super) struct Tables {
    writers: Vec<(String, Writer)>,
    indices: HashMap<String, usize>,
    bytes: usize,
    /// What the rows in hand share, such as their run.
    pub(super) shared: Vec<(String, Node)>,
}

impl Tables {
    const MOST: usize = 1000;

    /// Adds a row to the table called `part`, with the shared cells and those that `fill` sets.
    pub(super) fn add_row(
        &mut self,
        part: &str,
        fill: impl FnOnce(&mut Writer) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let index = self.index(part)?;
        let writer = &mut self.writers[index].1;
        let before = writer.bytes();
        for (name, value) in &self.shared {
            writer.set(name, value)?;
        }
        fill(writer)?;
        writer.end_row()?;
        self.bytes += writer.bytes() - before;
        check_size(self.bytes)
    }

    /// Adds a row whose cells have no names.
    pub(super) fn add_cells(&mut self, part: &str, cells: &[Node]) -> Result<(), Fault> {
        let mut line = String::new();
        for cell in cells {
            cell.write(&mut line);
            line.push(',');
        }
        line.pop();
        self.bytes += line.len() + 1;
        let writer = self.writer(part)?;
        if !writer.names.is_empty() {
            return Err(format!("{part:?} holds both records and lists"));
        }
        writer.add_line(&line);
        check_size(self.bytes)
    }

    /// Of all rows so far.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    pub(super) fn writer(&mut self, part: &str) -> Result<&mut Writer, Fault> {
        self.index(part).map(|index| &mut self.writers[index].1)
    }

    pub(super) fn finish(self, origin: Origin) -> Vec<Table> {
        self.writers.into_iter().map(|(part, writer)| writer.finish(origin, part)).collect()
    }

    fn index(&mut self, part: &str) -> Result<usize, Fault> {
        if let Some(&index) = self.indices.get(part) {
            return Ok(index);
        }
        if self.writers.len() == Self::MOST {
            return Err(format!("there are more than the limit of {} tables", Self::MOST));
        }
        self.indices.insert(part.into(), self.writers.len());
        self.writers.push((part.into(), Writer::default()));
        Ok(self.writers.len() - 1)
    }
}
