//! Delimited text with a row for each game, or for each total of games.

use super::blocks::{BLOCK_BYTES, Blocks};
use super::header::{is_comment, is_sum, layout_under, no_header};
use super::last_row::{Ending, LastRow};
use super::layout::Layout;
use super::options::{ResultError, ResultOptions};
use super::sides::Order;
use super::totals::{Entry, Totals};
use crate::Fault;
use crate::left_out::LeftOut;
use crate::numbers::{Evidence, Style};
use crate::sheet::{DELIMITERS, Record, Records, Sheet};

/// The header is looked for in this many rows.
const OPENING_ROWS: usize = 100;

pub(super) struct Table<'a> {
    options: &'a ResultOptions,
    delimiter: u8,
    header_line: usize,
    layout: Layout,
    /// Those on the columns of earlier headers, and on the last row.
    notes: Vec<String>,
    /// What the counts so far show of their thousands marks.
    evidence: Evidence,
    titles: LeftOut,
    comments: LeftOut,
    sums: LeftOut,
    cut: LeftOut,
}

impl<'a> Table<'a> {
    /// Names and results need not be numbers, so the delimiter is the one that gives a header.
    pub(super) fn find(text: &str, options: &'a ResultOptions) -> Result<Self, ResultError> {
        for delimiter in DELIMITERS {
            let mut rows = Sheet::divided_by(text, delimiter).records().map_while(Result::ok);
            for _ in 0..OPENING_ROWS {
                let Some(mut header) = rows.next() else { break };
                if delimiter == b' ' && header.cell(0) == "#" {
                    header.cells.remove(0);
                }
                if let Some(layout) = layout_under(&header, rows.clone(), options)? {
                    return Ok(Self {
                        options,
                        delimiter,
                        header_line: header.line,
                        layout,
                        notes: Vec::new(),
                        evidence: Evidence::default(),
                        titles: LeftOut::default(),
                        comments: LeftOut::default(),
                        sums: LeftOut::default(),
                        cut: LeftOut::default(),
                    });
                }
            }
        }
        Err(no_header(text, options))
    }

    /// Reads the block at the `start`, and all the other `blocks`. It gives its notes.
    pub(super) fn read(
        mut self,
        start: String,
        blocks: &mut Blocks,
        totals: &mut Totals,
    ) -> Result<Vec<String>, ResultError> {
        let mut text = start;
        let mut line = 1;
        loop {
            let all = Sheet::divided_by(&text, self.delimiter).records().starting_at(line);
            let style = self.style(all.clone())?;
            let may_be_cut = !text.ends_with('\n');
            let mut records = all.clone();
            let mut row = Record::default();
            let unsplit = loop {
                match records.next_into(&mut row) {
                    Ok(true) if !self.is_result(&row) => {}
                    Ok(true)
                        if may_be_cut
                            && records.unread().is_empty()
                            && self.is_cut(&row, &text, all.clone(), style, totals) =>
                    {
                        self.cut.add(row.line)
                    }
                    Ok(true) => self.read_result(&row, &records, style, totals)?,
                    Ok(false) => break None,
                    Err(fault) => break Some(fault),
                }
            };
            // A quoted cell may go on in the next block.
            let unread = records.unread();
            line = records.next_line();
            match (blocks.next_text()?, unsplit) {
                (Some(next), _) if unread.len() < BLOCK_BYTES => text = [unread, &next].concat(),
                (_, Some(fault)) if unread.contains('\n') => return Err(fault.into()),
                (_, fault) => {
                    if fault.is_some() {
                        self.cut.add(line);
                    }
                    return Ok(self.into_notes(totals));
                }
            }
        }
    }

    /// How counts are written, by these `records` and all before them.
    fn style(&mut self, records: Records) -> Result<Style, Fault> {
        let counted = self.layout.columns.counted();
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

    /// Any other row but the header is counted as left out.
    fn is_result(&mut self, row: &Record) -> bool {
        let left_out = match row.line {
            line if line == self.header_line => return false,
            _ if is_comment(row) => &mut self.comments,
            line if line < self.header_line => &mut self.titles,
            _ if is_sum(row, &self.layout.columns) => &mut self.sums,
            _ => return true,
        };
        left_out.add(row.line);
        false
    }

    /// Of the last `row` of a `text`, which has `all` these records and no line break at its end.
    fn is_cut(
        &mut self,
        row: &Record,
        text: &str,
        all: Records,
        style: Style,
        totals: &Totals,
    ) -> bool {
        let is_faulty = self.layout.outcome(row, style).is_err();
        let is_above = |other: &Record| {
            (self.header_line + 1..row.line).contains(&other.line)
                && !is_comment(other)
                && !self.layout.is_header(other)
        };
        let above: Vec<Record> = all.map_while(Result::ok).filter(is_above).collect();
        let is_delimiter = |&byte: &u8| byte == self.delimiter && !matches!(byte, b' ' | b'|');
        let empty_cells = text.bytes().rev().take_while(is_delimiter).count();
        let columns = &self.layout.columns;
        let ending = LastRow { columns, above: &above, row, empty_cells, is_faulty }.ending();
        if ending == Ending::Doubtful {
            self.notes.push(format!(
                "line {} may be cut short inside its last name, and is read as it stands",
                row.line
            ));
        }
        // A running test is likely to be in the middle of its last row.
        ending == Ending::Cut
            || totals.sequence.is_some() && (is_faulty || ending == Ending::Doubtful)
    }

    /// The records `below` the row matter if it is another header.
    fn read_result(
        &mut self,
        row: &Record,
        below: &Records,
        style: Style,
        totals: &mut Totals,
    ) -> Result<(), ResultError> {
        let outcome = self.layout.outcome(row, style);
        // Files that were joined have a header each, perhaps in another order.
        if (outcome.is_err() || self.layout.is_header(row))
            && self.take_as_header(row, below, totals)?
        {
            return Ok(());
        }
        let sides = &self.layout.columns.sides;
        totals.lacks_seats |= sides.order != Order::Seated;
        Ok(totals.add(&Entry {
            line: row.line,
            first: row.cell(sides.players[0]),
            second: row.cell(sides.players[1]),
            tags: self.layout.tags(row),
            outcome: outcome.map_err(|error| error.at_line(row.line))?,
        })?)
    }

    /// Whether the `row` is a header. If so, it governs the records `below`.
    fn take_as_header(
        &mut self,
        row: &Record,
        below: &Records,
        totals: &Totals,
    ) -> Result<bool, ResultError> {
        if row.cells == self.layout.columns.headings.written() {
            return Ok(true);
        }
        let Some(layout) = layout_under(row, below.clone().map_while(Result::ok), self.options)?
        else {
            return Ok(false);
        };
        // The thousands marks were judged on the old columns.
        if layout.columns.counted() != self.layout.columns.counted() {
            let cause = "this header has other totals; give it a file of its own";
            return Err(ResultError::of_data(cause).at_line(row.line));
        }
        self.note_the_layout(totals);
        self.layout = layout;
        Ok(true)
    }

    fn note_the_layout(&mut self, totals: &Totals) {
        for note in self.layout.notes(totals.sequence.is_some()) {
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
    }

    fn into_notes(mut self, totals: &Totals) -> Vec<String> {
        self.note_the_layout(totals);
        let left_out = [
            self.titles.note_on_rows("above the header"),
            self.comments.note_on_rows("starting with #"),
            self.sums.note_on_rows("of totals or means"),
            self.cut.note_on_rows("that is cut short"),
        ];
        self.notes.into_iter().chain(left_out.into_iter().flatten()).collect()
    }
}
