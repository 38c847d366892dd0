//! Excel's workbooks. Each sheet that is shown becomes a table, row for row. Cells are streamed,
//! since `calamine`'s ranges take memory for every empty cell between two others.

use std::io::Cursor;

use calamine::{CellErrorType, DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::node::{Node, write_text};
use super::table::{Origin, Table, check_size};
use crate::Fault;
use crate::record::MOST_COLUMNS;

/// Excel's own limit.
const MOST_ROWS: usize = 1 << 20;
const MOST_SHEETS: usize = 1000;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

fn damaged(cause: XlsxError) -> Fault {
    format!("the workbook is damaged: {cause}")
}

/// The sheets that have anything in them.
pub(super) fn read(bytes: &[u8]) -> Result<Vec<Table>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| {
        sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible
    });
    if sheets.len() > MOST_SHEETS {
        return Err(format!("there are more than the limit of {MOST_SHEETS} sheets"));
    }
    let mut tables = Vec::new();
    let mut spent = 0;
    for sheet in sheets {
        let rows = rows_of(&mut workbook, &sheet.name, &mut spent)
            .map_err(|cause| format!("in the sheet {:?}, {cause}", sheet.name))?;
        if !rows.is_empty() {
            tables.push(Table {
                origin: Origin::Workbook,
                part: sheet.name,
                names: Vec::new(),
                rows,
                is_numbered: false,
                notes: Vec::new(),
            });
        }
    }
    Ok(tables)
}

/// `spent` counts the bytes of all sheets so far, and one for each empty cell.
fn rows_of(workbook: &mut Workbook, sheet: &str, spent: &mut usize) -> Result<String, Fault> {
    let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
    let mut lines = Vec::<Line>::new();
    while let Some(cell) = cells.next_cell().map_err(damaged)? {
        *spent += 1;
        check_size(*spent)?;
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize, column as usize);
        if row >= MOST_ROWS || column >= MOST_COLUMNS {
            return Err(format!(
                "row {}: a cell in column {} is past the limit of {MOST_ROWS} rows and {MOST_COLUMNS} columns",
                row + 1,
                column + 1
            ));
        }
        if lines.len() <= row {
            *spent += row - lines.len();
            lines.resize_with(row + 1, Line::default);
        }
        let line = &mut lines[row];
        if column < line.width {
            return Err(format!("row {}: the cells are out of order", row + 1));
        }
        let before = line.text.len();
        line.add(column, cell.get_value());
        *spent += line.text.len() - before;
    }
    joined(&lines, spent)
}

/// Without the empty columns at the left, and with every row as wide as the widest.
fn joined(lines: &[Line], spent: &mut usize) -> Result<String, Fault> {
    let filled = || lines.iter().filter(|line| line.width > 0);
    let width = filled().map(|line| line.width).max().unwrap_or(0);
    let margin = filled().map(|line| line.text.bytes().take_while(|&byte| byte == b',').count());
    let margin = margin.min().unwrap_or(0);
    *spent += filled().map(|line| width - line.width).sum::<usize>();
    check_size(*spent)?;
    let mut rows = String::new();
    for line in lines {
        if line.width > 0 {
            rows.push_str(&line.text[margin..]);
            rows.extend(std::iter::repeat_n(',', width - line.width));
        }
        rows.push('\n');
    }
    Ok(rows)
}

#[derive(Default)]
struct Line {
    text: String,
    /// The number of cells so far.
    width: usize,
}

impl Line {
    fn add(&mut self, column: usize, value: &DataRef) {
        let commas = column - self.width.saturating_sub(1);
        self.text.extend(std::iter::repeat_n(',', commas));
        self.width = column + 1;
        match value {
            DataRef::Int(number) => Node::Whole(*number).write(&mut self.text),
            DataRef::Float(number) => Node::Number(*number).write(&mut self.text),
            DataRef::Bool(truth) => Node::Truth(*truth).write(&mut self.text),
            DataRef::SharedString(text) => self.add_text(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                self.add_text(text);
            }
            // As a number, a result of 1-2 that Excel took for a date would be read in silence.
            DataRef::DateTime(date) => {
                let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
                self.add_text(&format!(
                    "{year}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}"
                ));
            }
            DataRef::Error(CellErrorType::NA) => self.add_text("#N/A"),
            DataRef::Error(error) => self.add_text(&error.to_string()),
            DataRef::Empty => {}
        }
    }

    /// A comment stays one only without quotes.
    fn add_text(&mut self, text: &str) {
        match text.starts_with("# ") && !text.contains([',', '"', '\n', '\r', '\0']) {
            true => self.text.push_str(text),
            false => write_text(text, &mut self.text),
        }
    }
}
