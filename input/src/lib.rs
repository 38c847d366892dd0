#![doc = include_str!("../README.md")]

mod formats;
mod headings;
mod history;
mod left_out;
mod logs;
mod matches;
mod matrix;
mod numbers;
mod parameters;
mod record;
mod sheet;
mod units;

pub use history::{History, PastTest, TestRecord};
pub use logs::{LogColumns, LogError, LogOptions, LoggedRun, Logs, Restart};
pub use matches::{GameResult, HeadToHead, MatchResults, PairTotal, ResultError, ResultOptions};
pub use matrix::{MatrixFile, MatrixOptions};
pub use parameters::{Parameter, Parameters};
pub use units::StrengthScale;

/// What is wrong, with the place if there is one. The caller adds the file's name.
type Fault = String;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
