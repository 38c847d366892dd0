//! JSON Lines: an object on each line. They are rewritten as a table, line for line, whose columns
//! are their keys. A nested key is named as in `eval/reward`.

use std::collections::HashMap;

use m2ical_files::text::DATA_BYTES;
use serde_json::{Map, Value};

use super::options::LogOptions;
use super::piece::{FileLog, Format};
use super::refusal::Refusal;
use super::table;
use crate::Fault;
use crate::record::MOST_COLUMNS;
use crate::sheet::Sheet;

pub(super) fn read(text: String, options: &LogOptions) -> Result<FileLog, Refusal> {
    let mut rewriter = Rewriter::default();
    let mut cut_note = None;
    let mut lines = text.lines().zip(1..).peekable();
    while let Some((source, line)) = lines.next() {
        let source = source.trim_start_matches('\u{feff}').trim();
        let is_first = rewriter.names.is_empty();
        match parse(source) {
            _ if source.is_empty() => rewriter.table.push('\n'),
            _ if is_remark(source) => rewriter.table.push_str("# a comment\n"),
            Ok(object) => rewriter.add(&object).map_err(|cause| format!("line {line}: {cause}"))?,
            Err(cause) if cause.is_eof() && lines.peek().is_none() && !is_first => {
                cut_note = Some(format!("line {line} is cut short, and was skipped"));
            }
            Err(cause) => {
                let fault =
                    format!("line {line}: this is not one whole JSON object: {}", why(&cause));
                return Err(if is_first { Refusal::unfit(fault) } else { Refusal::bad(fault) });
            }
        }
    }
    drop(text);

    let sheet = Sheet::divided_by(&rewriter.table, b',');
    let mut log = table::read_under(rewriter.names, sheet, options)?;
    log.format = Format::JsonLines;
    log.notes.extend(cut_note);
    Ok(log)
}

/// Whether a line is blank, a comment or a code fence.
pub(super) fn is_remark(line: &str) -> bool {
    line.is_empty() || ["#", "//", "```"].iter().any(|mark| line.starts_with(mark))
}

/// The parser's message, whose line is always 1.
fn why(cause: &serde_json::Error) -> String {
    cause.to_string().replace(" at line 1 column", " at column")
}

fn parse(line: &str) -> serde_json::Result<Map<String, Value>> {
    serde_json::from_str(line).or_else(|_| serde_json::from_str(&with_quoted_nan(line)))
}

/// Python writes `NaN` and `Infinity` bare, which is not JSON.
fn with_quoted_nan(line: &str) -> String {
    let mut quoted = String::new();
    let mut rest = line;
    let mut in_string = false;
    let mut is_escaped = false;
    while let Some(letter) = rest.chars().next() {
        let word = ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| rest.starts_with(word));
        if let Some(word) = word.filter(|_| !in_string) {
            quoted.extend(["\"", word, "\""]);
            rest = &rest[word.len()..];
            continue;
        }
        in_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        quoted.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    quoted
}

#[derive(Default)]
struct Rewriter {
    names: Vec<String>,
    columns: HashMap<String, usize>,
    /// The cells of the line in hand.
    cells: Vec<String>,
    table: String,
}

impl Rewriter {
    fn add(&mut self, object: &Map<String, Value>) -> Result<(), Fault> {
        self.cells.clear();
        self.add_cells("", object)?;
        for cell in &self.cells {
            self.table.push_str(cell);
            self.table.push(',');
        }
        self.table.push('\n');
        match self.table.len() as u64 > 2 * DATA_BYTES {
            true => Err("the lines have too many different keys to be one table".into()),
            false => Ok(()),
        }
    }

    fn add_cells(&mut self, section: &str, object: &Map<String, Value>) -> Result<(), Fault> {
        for (key, value) in object {
            let name = format!("{section}{key}");
            let cell = match value {
                Value::Object(inner) => {
                    self.add_cells(&format!("{name}/"), inner)?;
                    continue;
                }
                Value::Null => String::new(),
                Value::Array(_) => "[…]".into(),
                Value::String(text) => {
                    format!("\"{}\"", text.replace('"', "\"\"").replace('\n', " "))
                }
                // Four decimals keep 1.125 from looking like thousands.
                Value::Number(number) => match number.to_string() {
                    text if text.rfind('.').is_some_and(|point| text.len() - point == 4)
                        && !text.contains('e') =>
                    {
                        text + "0"
                    }
                    text => text,
                },
                Value::Bool(truth) => truth.to_string(),
            };
            let column = self.column(name)?;
            if self.cells.len() <= column {
                self.cells.resize(column + 1, String::new());
            }
            self.cells[column] = cell;
        }
        Ok(())
    }

    fn column(&mut self, name: String) -> Result<usize, Fault> {
        if let Some(&column) = self.columns.get(&name) {
            return Ok(column);
        }
        if self.names.len() == MOST_COLUMNS {
            return Err(format!("there are more than the limit of {MOST_COLUMNS} keys"));
        }
        self.columns.insert(name.clone(), self.names.len());
        self.names.push(name);
        Ok(self.names.len() - 1)
    }
}
