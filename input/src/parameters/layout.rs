//! Finding a list of parameters in a text: its delimiter, its columns and its first line.

use super::columns::{self, Columns};
use crate::Fault;
use crate::numbers::is_number;
use crate::sheet::{DELIMITERS, Record, Sheet};

/// The list must begin within this many records.
const SEARCHED_RECORDS: usize = 1000;
const FORMS: &str = "parameters need the columns name, start, low and high; or fishtest's lines \
                     name,start,min,max,c_end,r_end; or OpenBench's, with int or float after the name";

pub(super) struct Layout<'a> {
    pub(super) sheet: Sheet<'a>,
    /// fishtest's and OpenBench's lists have none.
    pub(super) header: Option<Record<'a>>,
    pub(super) columns: Columns,
    /// Whatever is above this line is a title, a banner or the header.
    pub(super) first_line: usize,
}

fn has_figures(record: &Record) -> bool {
    !record.starts_with_hash && record.cells.iter().filter(|cell| is_number(cell)).count() >= 2
}

fn opening<'a>(sheet: Sheet<'a>) -> impl Iterator<Item = Record<'a>> {
    sheet.records().map_while(Result::ok).take(SEARCHED_RECORDS)
}

impl<'a> Layout<'a> {
    pub(super) fn of(text: &'a str) -> Result<Self, Fault> {
        // Names have spaces and digits, so the space is tried last, however well it divides the rows.
        let likeliest = Sheet::new(text);
        let others = DELIMITERS.map(|delimiter| Sheet::divided_by(text, delimiter));
        let first = Some(likeliest).filter(|sheet| sheet.delimiter != ' ');
        let sheets = || first.into_iter().chain(others);
        for sheet in sheets() {
            if let Some(layout) = Self::of_table(sheet)? {
                return Ok(layout);
            }
        }
        sheets().try_for_each(refuse_partial_header)?;
        if let Some(layout) = sheets().find_map(Self::of_spsa_list) {
            return Ok(layout);
        }
        for record in likeliest.records().take(SEARCHED_RECORDS) {
            let record = record?;
            if has_figures(&record) {
                return Err(format!("line {}: no header names these cells; {FORMS}", record.line));
            }
        }
        Err(format!("there are no parameters; {FORMS}"))
    }

    /// The header is the first row that names the columns, or else such a comment, as numpy writes.
    fn of_table(sheet: Sheet<'a>) -> Result<Option<Self>, Fault> {
        let mut found = None;
        for mut header in opening(sheet).take_while(|record| !has_figures(record)) {
            if sheet.delimiter == ' ' && header.cell(0) == "#" {
                header.cells.remove(0);
            }
            let columns = Columns::of_header(&header.cells);
            let columns = columns.map_err(|cause| format!("line {}: {cause}", header.line))?;
            let Some(columns) = columns else { continue };
            // A sentence may mention all four.
            let is_comment = header.starts_with_hash;
            let next = opening(sheet).find(|row| row.line > header.line && !row.starts_with_hash);
            if is_comment && next.is_some_and(|row| !is_number(row.cell(columns.figures[0]))) {
                continue;
            }
            found =
                Some(Self { sheet, first_line: header.line + 1, header: Some(header), columns });
            if !is_comment {
                break;
            }
        }
        Ok(found)
    }

    /// The list begins at its first row of figures, even a faulty one, which is then no banner.
    fn of_spsa_list(sheet: Sheet<'a>) -> Option<Self> {
        let rows = || opening(sheet).filter(has_figures);
        let columns = rows().find_map(|row| Columns::of_spsa_row(&row.cells))?;
        Some(Self { sheet, header: None, columns, first_line: rows().next()?.line })
    }
}

/// A table that lacks a column may be as wide as fishtest's list, and must not be taken for one.
fn refuse_partial_header(sheet: Sheet) -> Result<(), Fault> {
    let above = opening(sheet).take_while(|record| !has_figures(record));
    let Some(header) = above.filter(|record| !record.starts_with_hash).last() else {
        return Ok(());
    };
    let missing = columns::missing(&header.cells);
    if !(1..=2).contains(&missing.len()) {
        return Ok(());
    }
    let names: String = header.cells.join(", ").chars().take(200).collect();
    let missing = missing.join(" or ");
    Err(format!("line {}: there is no column {missing}; the columns are {names:?}", header.line))
}
