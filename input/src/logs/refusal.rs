//! Why logs were not read.

use std::fmt;

use m2ical_files::Error;

use crate::Fault;

/// Why one file was not read.
pub(super) struct Refusal {
    /// It is no log, or lacks the columns asked for. In a folder, such a file is passed over.
    pub(super) is_unfit: bool,
    /// It has a header at most. Beside other logs, such a file is left out as only just started.
    pub(super) has_no_rows: bool,
    /// The option that would mend it, if one would.
    pub(super) option: Option<&'static str>,
    pub(super) cause: Fault,
}

impl Refusal {
    pub(super) fn unfit(cause: Fault) -> Self {
        Self { is_unfit: true, has_no_rows: false, option: None, cause }
    }

    /// It is a log, and is damaged or ambiguous.
    pub(super) fn bad(cause: Fault) -> Self {
        Self { is_unfit: false, has_no_rows: false, option: None, cause }
    }

    pub(super) fn mended_by(self, option: &'static str) -> Self {
        Self { option: Some(option), ..self }
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::bad(fault)
    }
}

/// Why logs were not read. It displays the file, the place and the cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LogError {
    pub(super) option: Option<&'static str>,
    pub(super) message: String,
}

impl LogError {
    /// The field of [`LogOptions`](crate::LogOptions) that is at fault, or that would settle what
    /// is missing or ambiguous; `None` if the fault is in the data alone.
    pub fn option(&self) -> Option<&'static str> {
        self.option
    }
}

impl fmt::Display for LogError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for LogError {}

impl From<Error> for LogError {
    fn from(error: Error) -> Self {
        Self { option: None, message: error.to_string() }
    }
}

impl From<LogError> for Error {
    fn from(error: LogError) -> Self {
        Self::Input(error.message)
    }
}
