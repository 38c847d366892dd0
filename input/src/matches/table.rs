//! Delimited text with a row for each game, or for each total of games.

use super::blocks::{BLOCK_BYTES, Blocks};
use super::columns::Columns;
use super::totals::{Entry, Totals};
use crate::Fault;
use crate::left_out::LeftOut;
use crate::numbers::{Evidence, Style};
use crate::sheet::{DELIMITERS, Record, Records, Sheet};

/// The header is looked for in this many rows.
const OPENING_ROWS: usize = 100;

pub(super) fn has_header(text: &str) -> bool {
    Table::find(text).is_ok()
}

/// Reads the block at the `start`, and all the other `blocks`. It gives its notes.
pub(super) fn read(
    start: String,
    blocks: &mut Blocks,
    totals: &mut Totals,
) -> Result<Vec<String>, Fault> {
    let mut table = Table::find(&start)?;
    let mut text = start;
    let mut line = 1;
    loop {
        let mut records = Sheet::divided_by(&text, table.delimiter).records().starting_at(line);
        let style = table.style(records.clone())?;
        // A running test may be in the middle of its last row.
        let may_be_cut = totals.sequence.is_some() && !text.ends_with('\n');
        let mut record = Record::default();
        let unsplit = loop {
            match records.next_into(&mut record) {
                Ok(true) => match table.read_row(&record, style, totals) {
                    Err(_) if may_be_cut && records.unread().is_empty() => {
                        table.cut.add(record.line)
                    }
                    outcome => outcome?,
                },
                Ok(false) => break None,
                Err(fault) => break Some(fault),
            }
        };
        // A quoted cell may go on in the next block.
        let unread = records.unread();
        match blocks.next_text()? {
            Some(next) if unread.len() < BLOCK_BYTES => {
                line = records.next_line();
                text = [unread, &next].concat();
            }
            _ => return unsplit.map_or_else(|| Ok(table.notes()), Err),
        }
    }
}

/// A player may be named like `#1`, and then has an opponent beside it.
fn is_comment(row: &Record) -> bool {
    row.starts_with_hash
        && (row.cell(0).starts_with("# ") || row.cell(0) == "#" || row.cells.len() == 1)
}

struct Table {
    delimiter: u8,
    header_line: usize,
    columns: Columns,
    /// What the counts so far show of their thousands marks.
    evidence: Evidence,
    titles: LeftOut,
    comments: LeftOut,
    sums: LeftOut,
    cut: LeftOut,
}

impl Table {
    /// Names and results need not be numbers, so the delimiter is the one that gives a header.
    fn find(text: &str) -> Result<Self, Fault> {
        for delimiter in DELIMITERS {
            let rows = Sheet::divided_by(text, delimiter).records().map_while(Result::ok);
            for mut header in rows.take(OPENING_ROWS) {
                if delimiter == b' ' && header.cell(0) == "#" {
                    header.cells.remove(0);
                }
                let columns = Columns::of(&header);
                let columns = columns.map_err(|cause| format!("line {}: {cause}", header.line))?;
                if let Some(columns) = columns {
                    return Ok(Self {
                        delimiter,
                        header_line: header.line,
                        columns,
                        evidence: Evidence::default(),
                        titles: LeftOut::default(),
                        comments: LeftOut::default(),
                        sums: LeftOut::default(),
                        cut: LeftOut::default(),
                    });
                }
            }
        }
        let mut lines = (1..).zip(text.lines());
        let is_filled = |line: &str| !line.trim().is_empty() && !line.starts_with('#');
        let (number, line) = lines.find(|(_, line)| is_filled(line)).unwrap_or((1, ""));
        let start: String = line.chars().take(100).collect();
        Err(format!(
            "line {number}: {start:?} is neither PGN nor a header of results; name the columns first, \
             second and score, or first, second, wins, draws and losses"
        ))
    }

    /// How counts are written, by these `records` and all before them.
    fn style(&mut self, records: Records) -> Result<Style, Fault> {
        let counted = self.columns.counted();
        if counted.is_empty() {
            return Ok(Style::PLAIN);
        }
        let rows = records.map_while(Result::ok);
        for row in rows.filter(|row| row.line > self.header_line && !is_comment(row)) {
            for &column in &counted {
                self.evidence.see(row.line, row.cell(column));
            }
        }
        self.evidence.of_counts(&Evidence::default(), self.delimiter.into())
    }

    fn is_sum(&self, row: &Record) -> bool {
        let is_label = |word: &&str| row.cell(0).eq_ignore_ascii_case(word);
        row.cell(self.columns.second).is_empty()
            && ["total", "totals", "sum", "mean", "average"].iter().any(is_label)
    }

    fn read_row(&mut self, row: &Record, style: Style, totals: &mut Totals) -> Result<(), Fault> {
        let left_out = match row.line {
            line if line == self.header_line => return Ok(()),
            _ if is_comment(row) => &mut self.comments,
            line if line < self.header_line => &mut self.titles,
            _ if self.is_sum(row) => &mut self.sums,
            _ => return self.read_result(row, style, totals),
        };
        left_out.add(row.line);
        Ok(())
    }

    fn read_result(
        &mut self,
        row: &Record,
        style: Style,
        totals: &mut Totals,
    ) -> Result<(), Fault> {
        let at_line = |cause: Fault| format!("line {}: {cause}", row.line);
        let counts = self.columns.counts(row, style);
        // Files that were joined have a header each, perhaps in another order.
        if (counts.is_err() || self.columns.is_named_in(row))
            && let Some(columns) = Columns::of(row).map_err(at_line)?
        {
            // The thousands marks were judged on the old columns.
            if columns.counted() != self.columns.counted() {
                return Err(at_line(
                    "this header has other totals; give it a file of its own".into(),
                ));
            }
            self.columns = columns;
            return Ok(());
        }
        totals.lacks_seats |= !self.columns.has_seats;
        totals.add(&Entry {
            line: row.line,
            first: row.cell(self.columns.first),
            second: row.cell(self.columns.second),
            tags: self.columns.tags(row),
            counts: counts.map_err(at_line)?,
        })
    }

    fn notes(&self) -> Vec<String> {
        let notes = [
            self.columns.note(),
            self.titles.note_on_rows("above the header"),
            self.comments.note_on_rows("starting with #"),
            self.sums.note_on_rows("of totals or means"),
            self.cut.note_on_rows("that is cut short"),
        ];
        notes.into_iter().flatten().collect()
    }
}
