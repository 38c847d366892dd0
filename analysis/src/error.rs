//! Why a question has no answer.

use std::fmt::{self, Display};
use std::path::Path;

use m2ical_files::Spelling;
use m2ical_input::ResultError;
use m2ical_montecarlo::Invalid;

/// What sort of fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data cannot be read, make no sense, or are too few.
    Data,
    /// The data lack what an option names, or leave a choice open that an option settles.
    Choice,
    /// An option's value cannot work.
    Setting,
}

/// Why a question has no answer. It displays the file if there is one, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    field: String,
    message: String,
    notes: Vec<String>,
}

impl Error {
    /// What sort of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The option to change. For a fault in the data it is `logs`, `results`, `history` or `matrix`.
    pub fn field(&self) -> &str {
        &self.field
    }

    /// The notes on what was read before the fault, which may explain it.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    pub(crate) fn new(kind: ErrorKind, field: &str, message: impl Display) -> Self {
        Self { kind, field: field.into(), message: message.to_string(), notes: Vec::new() }
    }

    /// A fault in the results of games.
    pub(crate) fn bad_results(cause: impl Display) -> Self {
        Self::new(ErrorKind::Data, "results", cause)
    }

    /// Why files of results were not read.
    pub(crate) fn unread_results(error: ResultError) -> Self {
        match error.option() {
            Some(field) => Self::new(ErrorKind::Choice, field, error),
            None => Self::bad_results(error),
        }
    }

    /// Blames the option that has the name of the library's setting.
    pub(crate) fn setting(fault: &Invalid, spelling: Spelling) -> Self {
        let field = fault.setting().replace('-', "_");
        let message = format!("{}: {}", spelling.of(&field), fault.cause());
        Self::new(ErrorKind::Setting, &field, message)
    }

    /// The same, with `place` before its message.
    pub(crate) fn at(self, place: impl Display) -> Self {
        Self { message: format!("{place}: {}", self.message), ..self }
    }

    /// The same, with the name of the file that the data are from, if they are.
    pub(crate) fn in_file(self, file: Option<&Path>) -> Self {
        match file {
            Some(path) => self.at(path.display()),
            None => self,
        }
    }

    /// The same, with `advice` after its message.
    pub(crate) fn advising(self, advice: impl Display) -> Self {
        Self { message: format!("{}; {advice}", self.message), ..self }
    }

    pub(crate) fn noting(self, notes: &[String]) -> Self {
        Self { notes: notes.to_vec(), ..self }
    }
}

impl Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Every fault here is bad input.
impl From<Error> for m2ical_files::Error {
    fn from(error: Error) -> Self {
        Self::Input(error.message)
    }
}
