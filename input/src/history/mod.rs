//! A history of past tests: a table with a row for each challenger's match.

mod columns;
mod memory;
mod result;
mod table;
#[cfg(test)]
mod tests;

use std::path::Path;

use m2ical_files::Error;

use crate::left_out::LeftOut;
use crate::{Fault, formats};
pub use memory::TestRecord;
pub use result::PastTest;
use table::{Kind, Table};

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
    /// `pairs2`, or all five in `penta`); or `games`, `elo` and `error`, a 95% half-width;
    /// or `wins`, `draws` and `losses`.
    ///
    /// # Errors
    /// If the file cannot be read, has none of those sets of columns, or has a cell in them that is
    /// no number or is out of range.
    pub fn read(path: &Path) -> Result<Self, Error> {
        formats::read_file(path, Self::parse, |history| &mut history.notes)
    }

    /// The same from a list, with the checks and notes that a file of it would get.
    ///
    /// # Errors
    /// If a figure is out of range. The message gives the index in the list, from 0.
    pub fn of_records(records: &[TestRecord]) -> Result<Self, Error> {
        let mut tests = Vec::new();
        let mut without_games = LeftOut::default();
        for (index, record) in records.iter().enumerate() {
            match record.test() {
                Ok(Some(test)) => tests.push(test),
                Ok(None) => without_games.add(index),
                Err(cause) => return Err(Error::Input(format!("index {index}: {cause}"))),
            }
        }
        let note = without_games.note_by("index", "a test with no games", "tests with no games");
        Ok(Self { tests, notes: note.into_iter().collect() })
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let table = Table::of(text)?;
        let styles = table.styles()?;
        let mut tests = Vec::new();
        let mut without_games = LeftOut::default();
        let mut without_figures = LeftOut::default();
        let mut totals = LeftOut::default();
        let mut comments = LeftOut::default();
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
            table.columns.note_on_unused(),
            without_games.note_on_rows("with no games"),
            without_figures.note_on_rows("with no figures"),
            totals.note_on_rows("of totals or means"),
            comments.note_on_rows("starting with #"),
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
