//! The text of a list with gaps for its starts, so that it can be given back with new ones.

use std::borrow::Cow;
use std::ops::Range;

use super::layout::Layout;
use super::parameter::Parameter;
use crate::numbers::is_number;
use crate::record::Cell;
use crate::sheet::Record;

/// A value is written to this many significant digits of its range.
const DIGITS: i32 = 4;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Template {
    /// The text before each start, and then the text after the last.
    pieces: Vec<String>,
    marks: Marks,
}

/// How a file's numbers use the comma.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Marks {
    /// Whether any has one, so that a reader may take `1.234` or `1,234` for thousands.
    has_comma: bool,
    is_comma_decimal: bool,
}

impl Template {
    pub(super) fn of_list(list: &[Parameter]) -> Self {
        let mut pieces = Vec::new();
        let mut piece = String::from("name,start,low,high,type\n");
        for Parameter { name, low, high, is_whole, .. } in list {
            pieces.push(format!("{piece}{},", name_cell(name)));
            piece = format!(",{low},{high},{}\n", if *is_whole { "int" } else { "float" });
        }
        pieces.push(piece);
        Self { pieces, marks: Marks::default() }
    }

    /// The parameters of `list` are in `rows`, which borrow from `text`.
    pub(super) fn of_file(
        text: &str,
        layout: &Layout,
        rows: &[Record],
        list: &[Parameter],
    ) -> Self {
        let [start, low, high] = layout.columns.figures;
        let marks = Marks::of(layout, rows, list);
        let mut pieces = Vec::new();
        let mut piece = String::new();
        let mut copied = 0;
        let mut parameters = rows.iter().zip(list).peekable();
        for record in layout.sheet.records().map_while(Result::ok) {
            let parameter = parameters.next_if(|(row, _)| row.line == record.line);
            for (column, cell) in record.cells.iter().enumerate() {
                let Some(span) = span_of(cell, text, copied) else { continue };
                piece += &text[copied..span.start];
                copied = span.end;
                let written = &text[span];
                match parameter.map(|(_, parameter)| parameter) {
                    Some(_) if column == start => pieces.push(std::mem::take(&mut piece)),
                    Some(parameter) if column == low => piece += &marks.bound(cell, parameter.low),
                    Some(parameter) if column == high => {
                        piece += &marks.bound(cell, parameter.high)
                    }
                    _ if is_formula(cell) => piece += &format!("'{written}"),
                    _ => piece += written,
                }
            }
        }
        pieces.push(piece + &text[copied..]);
        Self { pieces, marks }
    }

    pub(super) fn filled(&self, list: &[Parameter], values: &[f64]) -> String {
        let mut text = String::new();
        for (index, piece) in self.pieces.iter().enumerate() {
            text += piece;
            if let Some(parameter) = list.get(index) {
                let value = values.get(index).copied().filter(|value| !value.is_nan());
                text += &self.marks.written(digits(parameter, value));
            }
        }
        text
    }
}

/// Where a cell is in `text`, inside any quotes. It is at or after the byte `from`.
fn span_of(cell: &Cell, text: &str, from: usize) -> Option<Range<usize>> {
    match cell {
        _ if cell.is_empty() => None,
        Cow::Borrowed(cell) => {
            let start = cell.as_ptr().addr().checked_sub(text.as_ptr().addr())?;
            Some(start..start + cell.len()).filter(|span| from <= start && span.end <= text.len())
        }
        // It was copied, since it has a quote inside.
        Cow::Owned(cell) => {
            let rest = &text[from..];
            let opening = from + rest.find(cell.split('"').next()?)?;
            let spellings = ["\"\"", "\\\""].map(|quote| cell.replace('"', quote));
            let spelling =
                spellings.iter().find(|&spelling| text[opening..].starts_with(spelling))?;
            Some(opening..opening + spelling.len())
        }
    }
}

/// A value's digits, with a point. A float has decimals, by which fishtest's list shows its type.
fn digits(parameter: &Parameter, value: Option<f64>) -> String {
    let Parameter { start, low, high, is_whole, .. } = *parameter;
    let rounded = value.map_or(start, |value| {
        if is_whole {
            return value.round();
        }
        let magnitude = libm::log10(high - low).floor() as i32;
        let decimals = (DIGITS - 1 - magnitude).max(0) as usize;
        format!("{value:.decimals$}").parse().unwrap_or(value)
    });
    // Adding zero turns -0 into 0.
    let value = rounded.clamp(low, high) + 0.0;
    match !is_whole && value.fract() == 0.0 {
        true => format!("{value}.0"),
        false => value.to_string(),
    }
}

impl Marks {
    fn of(layout: &Layout, rows: &[Record], list: &[Parameter]) -> Self {
        let mut marks = Self::default();
        for (row, parameter) in rows.iter().zip(list) {
            let values = [parameter.start, parameter.low, parameter.high];
            for (column, value) in layout.columns.figures.into_iter().zip(values) {
                let Some((_, decimals)) = row.cell(column).rsplit_once(',') else { continue };
                let is_decimal =
                    !decimals.contains('.') && (decimals.len() != 3 || value.fract() != 0.0);
                marks.has_comma = true;
                marks.is_comma_decimal |= is_decimal && layout.sheet.delimiter != ',';
            }
        }
        marks
    }

    fn written(self, mut digits: String) -> String {
        if self.has_comma && may_be_thousands(&digits) {
            digits.push('0');
        }
        if self.is_comma_decimal { digits.replace('.', ",") } else { digits }
    }

    /// The cell as it is, unless other starts could change how it is read.
    fn bound(self, cell: &str, value: f64) -> String {
        match may_be_thousands(cell) || cell.matches(['.', ',']).count() > 1 {
            true => self.written(value.to_string()),
            false => cell.into(),
        }
    }
}

fn may_be_thousands(number: &str) -> bool {
    let parts = number.trim_start_matches(['-', '−', '+', '\'']).split_once(['.', ',']);
    parts.is_some_and(|(whole, rest)| whole != "0" && whole.len() <= 3 && rest.len() == 3)
}

/// Whether a spreadsheet would run this cell.
fn is_formula(cell: &str) -> bool {
    cell.len() > 1 && cell.starts_with(['=', '+', '-', '@']) && !is_number(cell)
}

/// Without the apostrophe that keeps a spreadsheet from running it.
pub(super) fn without_guard(name: &str) -> &str {
    name.strip_prefix('\'').filter(|rest| is_formula(rest.trim_start_matches('\''))).unwrap_or(name)
}

/// The name as a cell of CSV that reads back as that name.
fn name_cell(name: &str) -> String {
    let guard = if is_formula(name.trim_start_matches('\'')) { "'" } else { "" };
    match name.contains([',', '"']) || name.starts_with(['#', '`']) {
        true => format!("\"{guard}{}\"", name.replace('"', "\"\"")),
        false => format!("{guard}{name}"),
    }
}
