//! JSON Lines: an object on each line. They become a table line for line, with their keys as columns.

use super::json::{self, is_remark};
use super::node::Node;
use super::table::{Origin, Table, Writer};
use crate::Fault;

/// The lines of a text, without the byte order marks that joined files leave behind.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.trim_start_matches('\u{feff}').trim())
}

pub(super) fn read(text: &str) -> Result<Table, Fault> {
    let mut writer = Writer::default();
    let mut cut_note = None;
    let mut lines = lines(text).zip(1..).peekable();
    while let Some((source, line)) = lines.next() {
        let at_line = |cause: Fault| format!("line {line}: {cause}");
        if is_remark(source) {
            writer.add_line(if source.is_empty() { "" } else { "# a comment" });
            continue;
        }
        let why = match json::parse(source).as_deref() {
            Ok([Node::Object(fields)]) => {
                writer.set_fields("", fields).and_then(|()| writer.end_row()).map_err(at_line)?;
                continue;
            }
            Err(cause) if cause.is_eof() && lines.peek().is_none() => {
                cut_note = Some(format!("line {line} is cut short, and was skipped"));
                continue;
            }
            Ok(_) => String::new(),
            // The parser's line is always 1.
            Err(cause) => format!(": {cause}").replace(" at line 1 column", " at column"),
        };
        return Err(at_line(format!("this is not one whole JSON object{why}")));
    }
    let mut table = writer.finish(Origin::JsonLines, String::new());
    table.notes.extend(cut_note);
    Ok(table)
}
