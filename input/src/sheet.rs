//! Rows of cells, however the text divides them.

use super::Fault;
use super::numbers::is_number;
use super::record::{self, Cell};

/// In the order of preference. The comma comes late, since it can also be a decimal mark.
pub(super) const DELIMITERS: [u8; 5] = *b";\t|, ";
/// The delimiter is judged on this many records, or on fewer that have this many cells.
const SAMPLE_RECORDS: usize = 60;
const SAMPLE_CELLS: usize = 5000;

pub(super) struct Row {
    pub(super) line: usize,
    /// Trimmed, and without the empty ones at the end.
    pub(super) cells: Vec<String>,
}

/// A row that borrows its cells from the text.
#[derive(Clone, Default)]
pub(super) struct Record<'a> {
    pub(super) line: usize,
    pub(super) cells: Vec<Cell<'a>>,
    /// Whether its line starts with `#`. It may still be a header, or belong to a run of that name.
    pub(super) starts_with_hash: bool,
}

impl Record<'_> {
    /// Empty past the last cell.
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Sheet<'a> {
    text: &'a str,
    pub(super) delimiter: char,
}

/// Goes through the records that have anything in them.
#[derive(Clone)]
pub(super) struct Records<'a> {
    rest: &'a str,
    next_line: usize,
    delimiter: u8,
}

/// Excel's `sep=;` line.
fn declared_delimiter(line: &str) -> Option<u8> {
    match line.trim_matches('"').strip_prefix("sep=")?.as_bytes() {
        [delimiter] => Some(*delimiter),
        _ => None,
    }
}

/// Whether a line only lays the table out: a code fence, a `sep=` line, or a rule such as `|---|`.
fn is_decoration(line: &str) -> bool {
    let is_rule = || line.contains("---") && line.bytes().all(|byte| b"-|:+ ".contains(&byte));
    line.starts_with("```") || declared_delimiter(line).is_some() || is_rule()
}

impl<'a> Records<'a> {
    /// For a text that starts at this `line` of its file.
    pub(super) fn starting_at(self, line: usize) -> Self {
        Self { next_line: line, ..self }
    }

    /// The text after the last record that was read without a fault.
    pub(super) fn unread(&self) -> &'a str {
        self.rest
    }

    /// The line at which that text starts.
    pub(super) fn next_line(&self) -> usize {
        self.next_line
    }

    /// Reads the next record into `record`, or gives `false` at the end.
    pub(super) fn next_into(&mut self, record: &mut Record<'a>) -> Result<bool, Fault> {
        while !self.rest.is_empty() {
            let line = self.next_line;
            let (source, after_line) = self.rest.split_once('\n').unwrap_or((self.rest, ""));
            record.line = line;
            record.starts_with_hash = source.starts_with('#');
            let after = match record::split(self.rest, self.delimiter, &mut record.cells) {
                Ok(after) if after.len() == after_line.len() => after,
                // A quote in a comment opens nothing.
                _ if record.starts_with_hash => {
                    record.cells = vec![source.into()];
                    after_line
                }
                Ok(after) => {
                    self.refuse_swallowed_rows(record)?;
                    let later_lines = &after_line[..after_line.len() - after.len()];
                    self.next_line += later_lines.matches('\n').count();
                    after
                }
                Err(cause) => return Err(format!("line {line}: {cause}")),
            };
            self.rest = after;
            self.next_line += 1;
            if !record.cells.is_empty() && !is_decoration(source) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Two stray quotes make one valid cell of all the rows between them.
    fn refuse_swallowed_rows(&self, record: &Record) -> Result<(), Fault> {
        let is_a_row = |line: &str| {
            let cells = || line.split(char::from(self.delimiter)).map(str::trim);
            cells().filter(|cell| is_number(cell)).count() >= 2
                && cells().count() >= record.cells.len()
        };
        match record.cells.iter().flat_map(|cell| cell.lines().skip(1)).any(is_a_row) {
            true => {
                Err(format!("line {}: a quote opens here, and takes in later rows", record.line))
            }
            false => Ok(()),
        }
    }
}

impl<'a> Iterator for Records<'a> {
    type Item = Result<Record<'a>, Fault>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut record = Record::default();
        let outcome = self.next_into(&mut record);
        if outcome.is_err() {
            self.rest = "";
        }
        outcome.map(|is_read| is_read.then_some(record)).transpose()
    }
}

/// How well a delimiter divides the first records. The fields compare in this order.
#[derive(PartialEq, PartialOrd)]
struct Fit {
    /// Each cell under any heading is a number.
    only_numbers: bool,
    /// The line above the numbers has about as many cells as they have.
    divides_heading: bool,
    share_of_numbers: f64,
}

impl<'a> Sheet<'a> {
    /// The delimiter is the one that best gives rows of numbers under a header of their width.
    pub(super) fn new(text: &'a str) -> Self {
        if let Some(declared) = text.lines().next().and_then(declared_delimiter) {
            return Self::divided_by(text, declared);
        }
        let mut best: Option<(Self, Fit)> = None;
        for delimiter in DELIMITERS {
            let sheet = Self::divided_by(text, delimiter);
            if let Some(fit) = sheet.fit()
                && best.as_ref().is_none_or(|(_, best_fit)| fit > *best_fit)
            {
                best = Some((sheet, fit));
            }
        }
        best.map_or_else(|| Self::without_numbers(text), |(sheet, _)| sheet)
    }

    pub(super) fn divided_by(text: &'a str, delimiter: u8) -> Self {
        Self { text, delimiter: char::from(delimiter) }
    }

    /// Without rows of numbers to go by, the first delimiter that the first line has.
    fn without_numbers(text: &'a str) -> Self {
        let line = text.lines().find(|line| !line.is_empty() && !line.starts_with('#'));
        let is_in_line = |delimiter: &u8| line.unwrap_or("").as_bytes().contains(delimiter);
        Self::divided_by(text, DELIMITERS.into_iter().find(is_in_line).unwrap_or(b' '))
    }

    /// `None` if no row has several cells, with a number among them.
    fn fit(&self) -> Option<Fit> {
        let mut cells_seen = 0;
        let sample = self.records().map_while(Result::ok).filter(|row| !row.starts_with_hash);
        let sample: Vec<Record> = sample
            .take(SAMPLE_RECORDS)
            .take_while(|row| {
                cells_seen += row.cells.len();
                cells_seen <= SAMPLE_CELLS
            })
            .collect();
        let numbers_in = |row: &Record| row.cells.iter().filter(|cell| is_number(cell)).count();
        // In `1, 2` the space is no delimiter.
        let pads = |row: &Record| self.delimiter == ' ' && row.cell(0).ends_with([',', ';', '|']);
        let is_data = |row: &Record| row.cells.len() > 1 && numbers_in(row) > 0 && !pads(row);
        // A title may have a number in it, so the rows of data are those after the last other line.
        let last = sample.iter().rposition(is_data)?;
        let first = sample[..last].iter().rposition(|row| !is_data(row)).map_or(0, |row| row + 1);
        let data = &sample[first..=last];

        let numbers = |rows: &[Record]| -> usize {
            rows.iter().filter(|row| is_data(row)).map(numbers_in).sum()
        };
        let filled = |rows: &[Record]| {
            rows.iter().flat_map(|row| &row.cells).filter(|cell| !cell.is_empty()).count()
        };
        let heading = first.checked_sub(1).map(|row| sample[row].cells.len());
        let is_as_wide = |width: usize| width > 1 && width + 1 >= data[0].cells.len();
        Some(Fit {
            only_numbers: 2 * data.len() >= sample.len() && numbers(data) == filled(data),
            divides_heading: heading.map_or(2 * data.len() >= sample.len(), is_as_wide),
            share_of_numbers: numbers(&sample) as f64 / filled(&sample) as f64,
        })
    }

    pub(super) fn records(&self) -> Records<'a> {
        Records { rest: self.text, next_line: 1, delimiter: self.delimiter as u8 }
    }

    /// The rows that have anything in them, and are no `# ` comments.
    pub(super) fn rows(&self) -> impl Iterator<Item = Result<Row, Fault>> {
        let is_comment = |record: &Record| {
            record.starts_with_hash
                && (record.cell(0).starts_with("# ")
                    || record.cell(0) == "#" && (self.delimiter == ' ' || record.cells.len() == 1))
        };
        let records = self.records().filter(move |record| !record.as_ref().is_ok_and(is_comment));
        records.map(|record| {
            let Record { line, cells, .. } = record?;
            Ok(Row { line, cells: cells.into_iter().map(String::from).collect() })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marks_inside_cells_do_not_choose_the_delimiter() {
        for (text, expected) in [
            ("run,step,win\nppo|a,0,0.8\nppo|a,1,0.8\n", ','),
            ("run,step,win\n1;2;3;4,0,0.8\n1;2;3;4,1,0.8\n", ','),
            ("run,step,win,note\na,0,0.8,\"x;\ny;z\"\na,1,0.8,\"x;\ny;z\"\n", ','),
            ("run,step,win\nlr 0.1 seed 2,0,0.8\nlr 0.1 seed 2,1,0.8\n", ','),
            ("Logs, May\nSecond title, 2026\nrun;step;win\na;0;0,8\na;1;0,8\n", ';'),
            ("My chain, mended\n0,5;0,5\n0,2;0,8\n", ';'),
            ("run\tstep\twin\nseed 1\t0\t0,8\nseed 1\t1\t0,8\n", '\t'),
            ("run step win\na|b 0 0,8\na|b 1 0,8\n", ' '),
            ("0.5, 0.5\n0.2, 0.8\n", ','),
            ("# run step win\n0 0 0.8\n0 1 0.8\n", ' '),
        ] {
            assert_eq!(Sheet::new(text).delimiter, expected, "{text}");
        }
    }

    #[test]
    fn lines_are_counted_through_quoted_cells() {
        let rows = Sheet::new("a,b\n\n1,\"two\nlines\"\n# it's \"open\n2,x\n");
        assert_eq!(Vec::from_iter(rows.rows().map(|row| row.unwrap().line)), [1, 3, 6]);
    }

    #[test]
    fn rows_between_two_stray_quotes_are_not_lost() {
        let sheet = Sheet::new("step,win,note\n0,0.1,x\n1,0.2,\"best\n2,0.3,x\n3,0.4,so far\"\n");
        let fault = sheet.rows().find_map(Result::err).unwrap();
        assert!(fault.starts_with("line 3: a quote"), "{fault}");
    }
}
