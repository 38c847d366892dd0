//! Reading what users bring.

mod logs;
mod matrix;
mod numbers;
mod sheet;
pub(crate) mod text;
mod units;

pub use logs::{LogColumns, LogOptions, Logs};
pub use matrix::MatrixFile;
pub use units::StrengthScale;

/// What is wrong, with the place if there is one. The caller adds the file's name.
type Fault = String;
