/// Why numbers do not make a chain. Fields count from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// There are no states.
    #[error("a chain needs at least one state")]
    Empty,
    /// A row of a matrix is no probability distribution.
    #[error("row {}: {fault}", row + 1)]
    Row {
        /// Which row.
        row: usize,
        /// What is wrong with it.
        fault: RowFault,
    },
    /// The stages of a schedule differ in size or are out of order.
    #[error("each stage of a schedule must have the same states and start after the one before")]
    Schedule,
    /// The groups to merge do not hold each state exactly once.
    #[error("the groups must be non-empty and hold each state exactly once")]
    Groups,
}

/// Why numbers are no probability distribution.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RowFault {
    /// The matrix is ragged or not square.
    #[error("it has {found} entries, but a matrix of {expected} rows needs {expected}")]
    Length {
        /// Entries in the row.
        found: usize,
        /// Rows in the matrix.
        expected: usize,
    },
    /// An entry is negative, infinite or NaN.
    #[error("entry {} is {value}, but a probability is finite and not negative", column + 1)]
    Entry {
        /// Which entry.
        column: usize,
        /// Its value.
        value: f64,
    },
    /// The entries have the wrong sum.
    #[error("the entries sum to {0}, not 1")]
    Sum(f64),
}
