#![doc = include_str!("../README.md")]

mod error;
mod estimate;
mod experiment;
mod file;
mod games;
mod input;
mod learners;
mod limits;
mod measure;
mod playground;
mod problem;
pub mod results;
mod saved;
mod slurm;
mod tasks;
mod whatif;
mod work;

pub use error::Error;
pub use estimate::Estimate;
pub use experiment::Experiment;
pub use games::Human;
pub use input::{LogColumns, LogOptions, Logs, MatrixFile, StrengthScale};
pub use playground::{Match, MatchResult, Playground};
pub use slurm::{Script, Slurm};
pub use tasks::LogForecast;
pub use whatif::StoredSamples;
pub use work::store::write_whole;
pub use work::{Job, Observer, Shard, Silent};

/// The format of every file that this release writes, and the latest that it reads.
pub const FORMAT: u32 = 1;

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
