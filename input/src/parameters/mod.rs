//! Named parameters to tune: a table, or the list that fishtest or OpenBench takes for SPSA.

mod columns;
mod layout;
mod parameter;
mod rows;
mod template;
#[cfg(test)]
mod tests;

use std::path::Path;

use m2ical_files::Error;

use crate::{Fault, formats};
use layout::Layout;
use parameter::CheckedList;
pub use parameter::Parameter;
use rows::Rows;
use template::Template;

/// From 1 to 1,000 parameters, each with its own name and with a start inside its range.
///
/// # Example
/// ```
/// use m2ical_input::Parameters;
///
/// let folder = tempfile::tempdir()?;
/// let path = folder.path().join("parameters.csv");
/// std::fs::write(&path, "King Safety,100,0,400,20,0.0020\n")?;
///
/// let parameters = Parameters::read(&path)?;
/// assert!(parameters.list()[0].is_whole);
/// assert_eq!(parameters.with_values(&[123.6]), "King Safety,124,0,400,20,0.0020\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Parameters {
    list: Vec<Parameter>,
    notes: Vec<String>,
    template: Template,
}

impl Parameters {
    /// Reads delimited text in one of three forms:
    ///
    /// - A table with the columns `name`, `start`, `low`, `high`, and optionally `type`, which is
    ///   `int` or `float`. Without a type, a parameter is a float.
    /// - fishtest's lines `name,start,min,max,c_end,r_end`. A parameter is whole if its start and
    ///   bounds are written without decimals.
    /// - OpenBench's lines `name, int|float, start, min, max, c_end, r_end`.
    ///
    /// # Errors
    /// If the file cannot be read, is in none of those forms, or fails a check of
    /// [`from_list`](Self::from_list). The message gives the line.
    pub fn read(path: &Path) -> Result<Self, Error> {
        formats::read_file(path, Self::parse, |parameters| &mut parameters.notes)
    }

    /// The same from a list in memory.
    ///
    /// # Errors
    /// If there are no parameters or over 1,000; a name is empty, is repeated, has a control
    /// character or has a space at either end; a number is not within ±10¹⁵; `low` is not below
    /// `high`; a start is outside its range; or a whole parameter has a fraction. The message gives
    /// the index in the list, from 0.
    pub fn from_list(list: Vec<Parameter>) -> Result<Self, Error> {
        let mut checked = CheckedList::placed_by("index");
        for (index, parameter) in list.into_iter().enumerate() {
            checked.push(index, parameter).map_err(Error::Input)?;
        }
        let list = checked.finish().map_err(Error::Input)?;
        Ok(Self { template: Template::of_list(&list), list, notes: Vec::new() })
    }

    fn parse(text: &str) -> Result<Self, Fault> {
        let layout = Layout::of(text)?;
        let rows = Rows::of(&layout)?;
        let list = rows.parameters()?;
        let template = Template::of_file(text, &layout, &rows.records, &list);
        Ok(Self { notes: rows.notes(&list), list, template })
    }

    /// In the order in which they were given.
    pub fn list(&self) -> &[Parameter] {
        &self.list
    }

    /// What was assumed or left out.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The text that was read, or a table for a list in memory, with `values` as the starts.
    ///
    /// A value is kept within its range, and is rounded to a whole number or to four significant
    /// digits of the range. Where it is missing or NaN, the start stays.
    ///
    /// Only two other things change. Text that a spreadsheet would run as a formula gets a leading
    /// apostrophe, which [`read`](Self::read) takes off a name again. A bound that only its
    /// neighbours made clear, such as `1.000` for a thousand, is written plainly.
    pub fn with_values(&self, values: &[f64]) -> String {
        self.template.filled(&self.list, values)
    }
}
