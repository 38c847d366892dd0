//! A history's header, and the rows under it.

use super::columns::{self, Columns, Form};
use super::result::{MOST_COUNT, PastTest};
use crate::Fault;
use crate::headings::Headings;
use crate::matches::is_record_of_games;
use crate::numbers::{Evidence, Style, is_number};
use crate::sheet::{DELIMITERS, Record, Sheet};

const NO_HISTORY: &str =
    "this is a record of single games, and a history is a table with a row for each past test";

const TOTALS: [&str; 6] = ["total", "totals", "grand total", "sum", "mean", "average"];
/// pandas' label for the totals of a pivot table.
const MARGIN: &str = "All";

#[derive(PartialEq)]
pub(super) enum Kind {
    Test,
    /// The header again, as in files that were joined.
    Header,
    Comment,
    Blank,
    Total,
}

pub(super) struct Table<'a> {
    sheet: Sheet<'a>,
    header: Record<'a>,
    pub(super) columns: Columns,
}

impl<'a> Table<'a> {
    pub(super) fn of(text: &'a str) -> Result<Self, Fault> {
        let mut table = Self::under_any_delimiter(text)?;
        // Older tests may have no pairs.
        let is_blank = |row: Record| table.kind_of(&row) == Kind::Blank;
        if matches!(table.columns.form, Form::PairsInACell)
            && table.body().map_while(Result::ok).any(is_blank)
            && let Some(columns) = table.columns.without_cell()
        {
            table.columns = columns;
        }
        Ok(table)
    }

    fn under_any_delimiter(text: &'a str) -> Result<Self, Fault> {
        // The numbers within a cell of pairs may suggest another delimiter than the header's.
        let by_header = |fault: Fault| {
            let mut tables =
                DELIMITERS.into_iter().flat_map(|mark| Self::find(Sheet::divided_by(text, mark)));
            tables
                .next()
                .ok_or_else(|| if is_record_of_games(text) { NO_HISTORY.into() } else { fault })
        };
        let table = Self::find(Sheet::new(text)).or_else(by_header)?;
        // In `name, wins` the space is no delimiter, however well it divides the rows.
        match table.header.cell(0).bytes().last() {
            Some(mark @ (b',' | b';' | b'|')) if table.sheet.delimiter == ' ' => {
                Self::find(Sheet::divided_by(text, mark))
            }
            _ => Ok(table),
        }
    }

    /// The header is the first row that names a set of columns, or else such a comment, as numpy
    /// writes. Only a title may be above it.
    fn find(sheet: Sheet<'a>) -> Result<Self, Fault> {
        let mut above: Option<Record> = None;
        let mut commented = None;
        for record in sheet.records() {
            let mut header = record?;
            if sheet.delimiter == ' ' && header.cell(0) == "#" {
                header.cells.remove(0);
            }
            let columns = Columns::of(Headings::of(&header.cells));
            match columns.map_err(|cause| format!("line {}: {cause}", header.line))? {
                Some(columns) if header.starts_with_hash => {
                    commented = Some(Self { sheet, header, columns });
                }
                Some(columns) => return Ok(Self { sheet, header, columns }),
                None if header.starts_with_hash => {}
                None if header.cells.iter().filter(|cell| is_number(cell)).count() >= 2 => break,
                None => above = Some(header),
            }
        }
        if let Some(table) = commented {
            return Ok(table);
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

    pub(super) fn body(&self) -> impl Iterator<Item = Result<Record<'a>, Fault>> {
        let is_above = |record: &Record| record.line <= self.header.line;
        self.sheet.records().skip_while(move |record| record.as_ref().is_ok_and(is_above))
    }

    pub(super) fn kind_of(&self, record: &Record) -> Kind {
        let figures = || self.columns.figures.iter().map(|&column| record.cell(column));
        let is_missing = |cell: &str| {
            ["", "-", "na", "n/a", "#n/a", "nan", "null"]
                .iter()
                .any(|word| cell.eq_ignore_ascii_case(word))
        };
        let is_total = |word: &&str| record.cell(0).eq_ignore_ascii_case(word);
        // A test may be named by its number, as `#412` is.
        let is_comment = record.cell(0).starts_with("# ")
            || self.sheet.delimiter == ' ' && record.cell(0) == "#"
            || !figures().any(|cell| is_number(cell) || cell.starts_with('['));
        if record.cells == self.header.cells {
            Kind::Header
        } else if record.starts_with_hash && is_comment {
            Kind::Comment
        } else if figures().all(is_missing) {
            Kind::Blank
        } else if TOTALS.iter().any(is_total) || record.cell(0) == MARGIN {
            Kind::Total
        } else {
            Kind::Test
        }
    }

    /// How each of the figures is written.
    pub(super) fn styles(&self) -> Result<Vec<Style>, Fault> {
        let mut counts = Evidence::default();
        let mut values = Evidence::default();
        for record in self.body() {
            let record = record?;
            if self.kind_of(&record) != Kind::Test
                || matches!(self.columns.form, Form::PairsInACell)
            {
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
    pub(super) fn test(
        &self,
        record: &Record,
        styles: &[Style],
    ) -> Result<Option<PastTest>, Fault> {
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
            Form::Decisive => {
                let [losses, wins, games] = [figure(0)?, figure(1)?, figure(2)?];
                if wins + losses > games {
                    return Err(format!(
                        "there are {} wins and losses, in only {games} games",
                        wins + losses
                    ));
                }
                PastTest::of_counts(&[losses, games - wins - losses, wins], 1.0)
            }
            Form::PairsInACell => PastTest::of_counts(&self.pairs(record)?, 2.0),
        };
        let passed = self.columns.verdict.and_then(|column| columns::verdict(record.cell(column)));
        Ok(test.map(|test| PastTest { passed, ..test }))
    }

    /// From a cell such as `[20, 265, 500, 235, 20]`.
    fn pairs(&self, record: &Record) -> Result<[f64; 5], Fault> {
        let column = self.columns.figures[0];
        let cell = record.cell(column);
        let list = cell.trim_matches(['[', ']', '(', ')', '{', '}']);
        let words = list.split([',', ';', ' ', '/', '|', ':']).filter(|word| !word.is_empty());
        let count = |word: &str| {
            word.parse()
                .ok()
                .filter(|&count: &f64| count.fract() == 0.0 && (0.0..MOST_COUNT).contains(&count))
        };
        let counts: Option<Vec<f64>> = words.map(count).collect();
        counts.and_then(|counts| counts.try_into().ok()).ok_or_else(|| {
            format!("{}: {cell:?} is not five counts of pairs", self.header.cell(column))
        })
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
            MOST_COUNT.. => "a count must be below 10¹²",
            _ if value.fract() != 0.0 => "a count must be a whole number",
            _ => return Ok(value),
        };
        Err(format!("{name} is {cell}, but {cause}"))
    }
}
