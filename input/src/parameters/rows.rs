//! The rows of a list, and the parameters in them.

use super::columns::{self, Typing};
use super::layout::Layout;
use super::parameter::{CheckedList, MOST_PARAMETERS, Parameter};
use super::template::without_guard;
use crate::Fault;
use crate::left_out::LeftOut;
use crate::numbers::{Evidence, Number, Style, is_number};
use crate::sheet::{DELIMITERS, Record};

pub(super) struct Rows<'a> {
    layout: &'a Layout<'a>,
    /// One for each parameter.
    pub(super) records: Vec<Record<'a>>,
    banner: LeftOut,
    comments: LeftOut,
    without_figures: LeftOut,
}

/// How the numbers of each type of parameter are written.
struct Styles {
    whole: Style,
    float: Style,
}

/// Whether a row is a heading or a footnote, and not a parameter with a cell or a delimiter wrong.
fn is_remark(record: &Record) -> bool {
    let mut filled = record.cells.iter().filter(|cell| !cell.is_empty());
    let (Some(cell), None) = (filled.next(), filled.next()) else { return false };
    let pieces = cell.split(DELIMITERS.map(char::from));
    pieces.filter(|piece| is_number(piece)).count() < 3
}

impl<'a> Rows<'a> {
    pub(super) fn of(layout: &'a Layout<'a>) -> Result<Self, Fault> {
        let mut rows = Self {
            layout,
            records: Vec::new(),
            banner: LeftOut::default(),
            comments: LeftOut::default(),
            without_figures: LeftOut::default(),
        };
        for record in layout.sheet.records() {
            let record = record?;
            let is_header =
                layout.header.as_ref().is_some_and(|header| header.cells == record.cells);
            if record.line < layout.first_line || is_header {
                if layout.header.is_none() {
                    rows.banner.add(record.line);
                }
            } else if record.starts_with_hash {
                rows.comments.add(record.line);
            } else if is_remark(&record) {
                rows.without_figures.add(record.line);
            } else {
                rows.records.push(record);
            }
            // One too many is enough for the refusal.
            if rows.records.len() > MOST_PARAMETERS {
                break;
            }
        }
        Ok(rows)
    }

    pub(super) fn parameters(&self) -> Result<Vec<Parameter>, Fault> {
        let styles = self.styles()?;
        let mut list = CheckedList::placed_by("line");
        for record in &self.records {
            let parameter = self.parameter(record, &styles);
            let parameter = parameter.map_err(|cause| format!("line {}: {cause}", record.line))?;
            list.push(record.line, parameter)?;
        }
        list.finish().map_err(|cause| match &self.layout.header {
            Some(header) => format!("line {}: {cause} under this header", header.line),
            None => cause,
        })
    }

    pub(super) fn notes(&self, list: &[Parameter]) -> Vec<String> {
        let notes = [
            self.note_on_columns(),
            self.note_on_assumed_floats(list),
            self.note_on_totals(),
            self.banner.note("a line above the list", "lines above the list"),
            self.without_figures.note_on_rows("with no figures"),
            self.comments.note_on_rows("starting with #"),
        ];
        notes.into_iter().flatten().collect()
    }

    fn note_on_columns(&self) -> Option<String> {
        let columns = self.layout.columns;
        let Some(header) = &self.layout.header else {
            let owner = if columns.typing == Typing::AsWritten { "fishtest" } else { "OpenBench" };
            return Some(format!(
                "read as {owner}'s SPSA list; its steps (c_end) and rates (r_end) are not used"
            ));
        };
        let is_unused = |column: &usize| !columns.uses(*column) && !header.cell(*column).is_empty();
        let unused = (0..columns.width).filter(is_unused);
        let names: Vec<String> =
            unused.map(|column| format!("{:?}", header.cell(column))).collect();
        match &names[..] {
            [] => None,
            [name] => Some(format!("the column {name} is not used")),
            _ => Some(format!("the columns {} are not used", names.join(", "))),
        }
    }

    /// Whole figures with no stated type may be meant as an int's.
    fn note_on_assumed_floats(&self, list: &[Parameter]) -> Option<String> {
        let typing = self.layout.columns.typing;
        let is_in_doubt = |(record, parameter): &(&Record, &Parameter)| {
            let is_typed =
                matches!(typing, Typing::Column(column) if !record.cell(column).is_empty());
            let figures = [parameter.start, parameter.low, parameter.high];
            !is_typed && !parameter.is_whole && figures.iter().all(|figure| figure.fract() == 0.0)
        };
        let mut in_doubt = self.records.iter().zip(list).filter(is_in_doubt);
        let (record, first) = in_doubt.next()?;
        let subject = match in_doubt.count() {
            0 => "is read as a float".into(),
            more => format!("and {more} more are read as floats"),
        };
        let remedy = match typing {
            Typing::AsWritten => "write the start and the bounds without decimals",
            Typing::AllFloats => "add a column `type` that says int",
            Typing::Column(_) => "give the type int",
        };
        let name = &first.name;
        Some(format!(
            "{name:?}, at line {}, {subject}; for whole numbers only, {remedy}",
            record.line
        ))
    }

    /// A parameter may well have such a name, so the row is kept.
    fn note_on_totals(&self) -> Option<String> {
        let last = self.records.last()?;
        let name = last.cell(self.layout.columns.name);
        let is_total =
            ["total", "totals", "sum"].iter().any(|word| name.eq_ignore_ascii_case(word));
        let line = last.line;
        is_total.then(|| format!("{name:?}, at line {line}, is read as a parameter; remove it if it is a row of totals"))
    }

    fn is_typed_whole(&self, record: &Record) -> Result<bool, Fault> {
        match self.layout.columns.typing {
            Typing::Column(column) => columns::says_whole(record.cell(column)),
            Typing::AllFloats | Typing::AsWritten => Ok(false),
        }
    }

    fn styles(&self) -> Result<Styles, Fault> {
        let delimiter = self.layout.sheet.delimiter;
        let mut wholes = Evidence::default();
        let mut floats = Evidence::default();
        for record in &self.records {
            // Programs write the lists without a header, and their `100.000` is a hundred.
            let is_count = self.layout.header.is_some() && self.is_typed_whole(record) == Ok(true);
            let evidence = if is_count { &mut wholes } else { &mut floats };
            for column in self.layout.columns.figures {
                evidence.see(record.line, record.cell(column));
            }
        }
        let float = floats.of_values(delimiter)?;
        let whole = match self.layout.header {
            Some(_) => wholes.of_counts(&floats, delimiter)?,
            None => float,
        };
        Ok(Styles { whole, float })
    }

    fn parameter(&self, record: &Record, styles: &Styles) -> Result<Parameter, Fault> {
        let columns = self.layout.columns;
        let (cells, width) = (record.cells.len(), columns.width);
        match self.layout.header {
            Some(_) if cells > width => {
                return Err(format!("there are {cells} cells, and the header has {width}"));
            }
            None if cells != width => {
                return Err(format!("there are {cells} cells, and this list's lines have {width}"));
            }
            _ => {}
        }
        let is_typed_whole = self.is_typed_whole(record)?;
        let style = if is_typed_whole { styles.whole } else { styles.float };
        let start = number("start", record.cell(columns.figures[0]), style)?;
        let low = number("low", record.cell(columns.figures[1]), style)?;
        let high = number("high", record.cell(columns.figures[2]), style)?;
        let is_written_whole = [start, low, high].iter().all(|number| number.decimals == 0);
        Ok(Parameter {
            // A name pasted from a web page may have no-break spaces, which no program's name has.
            name: without_guard(record.cell(columns.name)).replace('\u{a0}', " "),
            start: start.value,
            low: low.value,
            high: high.value,
            is_whole: is_typed_whole || columns.typing == Typing::AsWritten && is_written_whole,
        })
    }
}

fn number(field: &str, cell: &str, style: Style) -> Result<Number, Fault> {
    match style.read(cell) {
        Some(number) if number.percent => {
            Err(format!("{field} is {cell:?}; write it as the program takes it, without the %"))
        }
        Some(number) => Ok(number),
        None if cell.is_empty() => Err(format!("{field} is empty")),
        None => Err(format!("{field} is {cell:?}, which is not a number")),
    }
}
