//! A history of past tests: a table with a row for each challenger's match.

mod columns;
mod result;
#[cfg(test)]
mod tests;

use std::path::Path;

use m2ical_files::{Error, text};

use crate::Fault;
use crate::numbers::{Evidence, Style, is_number};
use crate::sheet::{Record, Sheet};
use columns::{Columns, Form};
pub use result::PastTest;

/// Past tests of challengers, from a file.
///
/// # Example
/// ```
/// use m2ical_input::History;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("tests.csv");
/// std::fs::write(&path, "wins,draws,losses\n30,40,30\n45,40,15\n")?;
///
/// let history = History::read(&path)?;
/// assert_eq!(history.tests[0].elo, 0.0);
/// assert_eq!(history.tests[1].games, 100.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct History {
    /// In the file's order.
    pub tests: Vec<PastTest>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
}

impl History {
    /// Reads delimited text with counts of pairs (`pairs0`, `pairs05`, `pairs1`, `pairs15`,
    /// `pairs2`); or `games`, `elo` and `error`, a 95% half-width; or `wins`, `draws` and `losses`.
    ///
    /// # Errors
    /// If the file cannot be read, has none of those sets of columns, or has a cell in them that is
    /// no number or is out of range.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let (text, note) = text::read_noting(path, text::DATA_BYTES)?;
        let mut history = Self::parse(&text).map_err(|cause| Error::in_file(path, cause))?;
        history.notes.extend(note);
        Ok(history)
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let table = Table::find(Sheet::new(text))?;
        let styles = table.styles()?;
        let mut tests = Vec::new();
        let mut without_games = Lines::default();
        let mut without_figures = Lines::default();
        let mut totals = Lines::default();
        let mut comments = Lines::default();
        for record in table.body() {
            let record = record?;
            match table.kind_of(&record) {
                Kind::Header => {}
                Kind::Comment => comments.add(record.line),
                Kind::Blank => without_figures.add(record.line),
                Kind::Total => totals.add(record.line),
                Kind::Test => match table.test(&record, &styles) {
                    Ok(Some(test)) => tests.push(test),
                    Ok(None) => without_games.add(record.line),
                    Err(cause) => return Err(format!("line {}: {cause}", record.line)),
                },
            }
        }
        let notes = [
            table.columns.note(),
            without_games.note("with no games"),
            without_figures.note("with no figures"),
            totals.note("of totals or means"),
            comments.note("starting with #"),
        ];
        Ok(Self { tests, notes: notes.into_iter().flatten().collect() })
    }

    /// The share of draws that would give independent games the spread that these tests had: the
    /// median over the tests. It is negative if their errors are too large for their games.
    pub fn draws(&self) -> Option<f64> {
        let mut shares: Vec<f64> = self.tests.iter().map(PastTest::draws).collect();
        shares.sort_by(f64::total_cmp);
        shares.get(shares.len() / 2).copied()
    }
}

/// Rows that were left out for one reason.
#[derive(Default)]
struct Lines {
    count: usize,
    first: Option<usize>,
}

impl Lines {
    fn add(&mut self, line: usize) {
        self.count += 1;
        self.first.get_or_insert(line);
    }

    fn note(&self, reason: &str) -> Option<String> {
        self.first.map(|line| match self.count {
            1 => format!("left out a row {reason}, at line {line}"),
            count => format!("left out {count} rows {reason}, the first at line {line}"),
        })
    }
}

#[derive(PartialEq)]
enum Kind {
    Test,
    /// The header again, as in files that were joined.
    Header,
    Comment,
    Blank,
    Total,
}

struct Table<'a> {
    sheet: Sheet<'a>,
    header: Record<'a>,
    columns: Columns,
}

impl<'a> Table<'a> {
    /// The header is the first row that names a set of columns. Only a title may be above it.
    fn find(sheet: Sheet<'a>) -> Result<Self, Fault> {
        let mut above: Option<Record> = None;
        for record in sheet.records() {
            let record = record?;
            let columns = Columns::of(&record.cells);
            match columns.map_err(|cause| format!("line {}: {cause}", record.line))? {
                Some(columns) => return Ok(Self { sheet, header: record, columns }),
                None if record.starts_with_hash => {}
                None if record.cells.iter().filter(|cell| is_number(cell)).count() >= 2 => break,
                None => above = Some(record),
            }
        }
        let found = above.map_or("there is no header".into(), |row| {
            let names: String = row.cells.join(", ").chars().take(200).collect();
            format!("line {}: the columns are {names:?}", row.line)
        });
        Err(format!(
            "{found}; a history needs games, elo and error; or wins, draws and losses; or pairs0, \
             pairs05, pairs1, pairs15 and pairs2"
        ))
    }

    fn body(&self) -> impl Iterator<Item = Result<Record<'a>, Fault>> {
        let is_above = |record: &Record| record.line <= self.header.line;
        self.sheet.records().skip_while(move |record| record.as_ref().is_ok_and(is_above))
    }

    fn kind_of(&self, record: &Record) -> Kind {
        let figures = || self.columns.figures.iter().map(|&column| record.cell(column));
        let is_missing = |cell: &str| {
            ["", "-", "na", "n/a", "#n/a", "nan", "null"]
                .iter()
                .any(|word| cell.eq_ignore_ascii_case(word))
        };
        let is_total = |word: &&str| record.cell(0).eq_ignore_ascii_case(word);
        // A test may be named by its number, as `#412` is.
        let is_comment = record.cell(0).starts_with("# ") || !figures().all(is_number);
        if record.cells == self.header.cells {
            Kind::Header
        } else if record.starts_with_hash && is_comment {
            Kind::Comment
        } else if figures().all(is_missing) {
            Kind::Blank
        } else if ["total", "totals", "sum", "mean", "average"].iter().any(is_total) {
            Kind::Total
        } else {
            Kind::Test
        }
    }

    /// How each of the figures is written.
    fn styles(&self) -> Result<Vec<Style>, Fault> {
        let mut counts = Evidence::default();
        let mut values = Evidence::default();
        for record in self.body() {
            let record = record?;
            if self.kind_of(&record) != Kind::Test {
                continue;
            }
            for (figure, &column) in self.columns.figures.iter().enumerate() {
                let evidence =
                    if self.columns.is_count(figure) { &mut counts } else { &mut values };
                evidence.see(record.line, record.cell(column));
            }
        }
        let style = |figure| match self.columns.is_count(figure) {
            true => counts.of_counts(&values, self.sheet.delimiter),
            false => values.of_values(self.sheet.delimiter),
        };
        (0..self.columns.figures.len()).map(style).collect()
    }

    /// `None` if it has no games.
    fn test(&self, record: &Record, styles: &[Style]) -> Result<Option<PastTest>, Fault> {
        let width = self.header.cells.len();
        if record.cells.len() > width {
            return Err(format!(
                "there are {} cells, and the header has {width}",
                record.cells.len()
            ));
        }
        let figure = |figure: usize| self.figure(record, figure, styles[figure]);
        let test = match self.columns.form {
            Form::Estimate { .. } if figure(0)? == 0.0 => None,
            Form::Estimate { standard_errors } => {
                Some(PastTest::of_estimate(figure(0)?, figure(1)?, figure(2)? / standard_errors)?)
            }
            Form::Counts { games } => {
                let counts = (0..styles.len()).map(figure).collect::<Result<Vec<_>, _>>()?;
                PastTest::of_counts(&counts, games)
            }
        };
        let passed = self.columns.verdict.and_then(|column| columns::verdict(record.cell(column)));
        Ok(test.map(|test| PastTest { passed, ..test }))
    }

    fn figure(&self, record: &Record, figure: usize, style: Style) -> Result<f64, Fault> {
        let column = self.columns.figures[figure];
        let name = self.header.cell(column);
        let cell = record.cell(column);
        let number = style.read(cell.trim_start_matches('±').trim_start_matches("+/-").trim());
        let number = number.filter(|number| number.value.is_finite() && !number.percent);
        let value = number.ok_or_else(|| format!("{name}: {cell:?} is not a number"))?.value;
        let cause = match value {
            _ if !self.columns.is_count(figure) => return Ok(value),
            ..0.0 => "a count cannot be negative",
            1e12.. => "a count must be below 10¹²",
            _ if value.fract() != 0.0 => "a count must be a whole number",
            _ => return Ok(value),
        };
        Err(format!("{name} is {cell}, but {cause}"))
    }
}
