//! Reading what users bring.

mod logs;
mod matrix;
mod numbers;
mod sheet;
pub(crate) mod text;

pub use logs::{LogColumns, Logs, StrengthScale};
pub use matrix::MatrixFile;

/// What is wrong, with the place if there is one. The caller adds the file's name.
type Fault = String;
