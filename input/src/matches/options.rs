//! What a user can say of files of results, and why they were not read.

use std::fmt;

use m2ical_files::{Error, Spelling};

use crate::Fault;

/// What files of results do not say by themselves.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ResultOptions {
    /// The column of the player in the first seat. In a PDN that does not say, `Black` or `White`.
    pub first: Option<String>,
    /// The column of the other player.
    pub second: Option<String>,
    /// The column of the result; or, with commas between, those of each side's points, or of the
    /// first player's wins, draws and losses.
    pub score: Option<String>,
    /// The games that each two players of a cross-table played.
    pub games_per_pair: Option<u64>,
    /// How notes and errors write these options.
    pub spelling: Spelling,
}

impl ResultOptions {
    pub(super) fn names_columns(&self) -> bool {
        self.first.is_some() || self.second.is_some() || self.score.is_some()
    }
}

/// Why results were not read. It displays the file, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ResultError {
    option: Option<&'static str>,
    message: String,
}

impl ResultError {
    /// The field of [`ResultOptions`] that is at fault, or that would settle what is missing or
    /// ambiguous; `None` if the fault is in the data alone.
    pub fn option(&self) -> Option<&'static str> {
        self.option
    }

    pub(super) fn settled_by(option: &'static str, message: Fault) -> Self {
        Self { option: Some(option), message }
    }

    pub(super) fn of_data(message: impl ToString) -> Self {
        Self { option: None, message: message.to_string() }
    }

    /// The same, with `place` before its message.
    pub(super) fn at(self, place: impl fmt::Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    pub(super) fn at_line(self, line: usize) -> Self {
        self.at(format_args!("line {line}"))
    }
}

impl fmt::Display for ResultError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for ResultError {}

/// A fault in the data alone.
impl From<String> for ResultError {
    fn from(message: String) -> Self {
        Self { option: None, message }
    }
}

impl From<ResultError> for Error {
    fn from(error: ResultError) -> Self {
        Self::Input(error.message)
    }
}
