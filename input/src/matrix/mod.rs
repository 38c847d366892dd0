//! A transition matrix from a file: its layout gives a [`Grid`] of cells, which must then be
//! probabilities.

mod blocks;
mod brackets;
mod console;
mod grid;
mod labels;
mod market;
mod probabilities;
mod table;
#[cfg(test)]
mod tests;
mod transitions;

use std::path::Path;

use m2ical_files::Error;
use m2ical_markov::TransitionMatrix;

use crate::{Fault, formats};
use grid::Grid;
pub use probabilities::MatrixOptions;

/// A transition matrix from a file.
///
/// # Example
/// ```no_run
/// use m2ical_input::MatrixFile;
///
/// let file = MatrixFile::read("weather.csv".as_ref())?;
/// println!("{} states: {}", file.matrix.states(), file.labels.join(", "));
/// # Ok::<(), m2ical_files::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatrixFile {
    /// The matrix.
    pub matrix: TransitionMatrix,
    /// The states' names: the file's, or their indices from 0.
    pub labels: Vec<String>,
    /// What was assumed or corrected.
    pub notes: Vec<String>,
}

impl MatrixFile {
    /// Reads a square table of probabilities, with or without a title and labels: delimited text,
    /// Matrix Market, or what numpy, pandas, R, Julia or MATLAB print. It also reads a list of transitions.
    ///
    /// # Errors
    /// If the file cannot be read, the table is too large or not square, its rows and columns name
    /// different states, or a row is not a probability distribution to within rounding.
    pub fn read(path: &Path) -> Result<Self, Error> {
        Self::read_with(path, MatrixOptions::default())
    }

    /// Like [`read`](Self::read), for a table that is transposed or holds counts.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_with(path: &Path, options: MatrixOptions) -> Result<Self, Error> {
        formats::read_file(path, |text| Self::parse(text, options), |file| &mut file.notes)
    }

    /// The same from `rows` in memory, with the checks and notes that a file of them would get.
    /// Without `labels`, the states are called by their indices.
    ///
    /// # Errors
    /// As for [`read`](Self::read), and unless there is one label for each state.
    pub fn of_rows(
        rows: &[impl AsRef<[f64]>],
        labels: Option<Vec<String>>,
        options: MatrixOptions,
    ) -> Result<Self, Error> {
        let mut grid = Grid::of_numbers(rows).map_err(Error::Input)?;
        if let Some(labels) = labels.as_ref().filter(|labels| labels.len() != rows.len()) {
            let cause = format!("there are {} labels for {} states", labels.len(), rows.len());
            return Err(Error::Input(cause));
        }
        grid.names = labels;
        Self::of_grid(grid, options, Vec::new()).map_err(Error::Input)
    }

    fn parse(text: &str, mut options: MatrixOptions) -> Result<Self, Fault> {
        let mut notes = Vec::new();
        let grid = read_grid(text, options, &mut notes)?;
        if grid.is_from_list && options.transpose {
            let transpose = options.spelling.of("transpose");
            return Err(format!(
                "a list says which way each transition goes; leave out {transpose}"
            ));
        }
        options.counts |= grid.are_counts;
        if let Some(line) = console::says_by_columns(text).filter(|_| !grid.is_from_list) {
            notes.push(format!(
                "took each column as the transitions from one state, as line {line} says"
            ));
            options.transpose = true;
        }
        Self::of_grid(grid, options, notes)
    }

    fn of_grid(grid: Grid, options: MatrixOptions, mut notes: Vec<String>) -> Result<Self, Fault> {
        let matrix = probabilities::read(&grid, options, &mut notes)?;
        let indices = || (0..matrix.states()).map(|state| state.to_string()).collect();
        let labels = grid.names.unwrap_or_else(indices);
        Ok(Self { matrix, labels, notes })
    }
}

fn read_grid(text: &str, options: MatrixOptions, notes: &mut Vec<String>) -> Result<Grid, Fault> {
    if market::has_banner(text) {
        return market::read(text, notes);
    }
    console::refuse_elision(text)?;
    match brackets::start(text) {
        Some(start) => brackets::read(text, start, notes),
        None => table::read(text, options.counts, notes),
    }
}
