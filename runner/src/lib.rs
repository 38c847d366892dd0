#![doc = include_str!("../README.md")]

// Each group uses only those above it. docs/architecture.md has the map.

// The file's syntax, and units of work.
mod limits;
mod syntax;
mod work;

// What a game, a learner, a task and an estimator are, and what they are given.
mod cost;
mod estimator;
mod external;
mod findings;
mod game;
mod host;
mod ladder;
mod learner;
mod measure;
mod measurer;
mod pilots;
mod player;
mod problem;
mod run_plan;
mod runs;
mod sampling;
mod saved;
mod setup;
mod task;
mod trainer;

// The catalogue: everything that a file can name.
mod estimators;
mod games;
mod learners;
mod own_types;
mod tasks;

// What users call.
mod experiment;
mod log_forecast;
mod playground;
mod tune;
mod whatif;

pub use experiment::{Estimate, Experiment, Script, Slurm};
pub use game::Human;
pub use log_forecast::LogForecast;
pub use m2ical_files::{Error, FORMAT, write_whole};
pub use m2ical_input::{
    LogColumns, LogOptions, Logs, MatrixFile, MatrixOptions, Parameter, Parameters, StrengthScale,
};
pub use m2ical_results as results;
pub use m2ical_results::answers::{MatchResult, MeanReturn};
pub use own_types::{GameSettings, LearnerSettings, add_game, add_learner};
pub use playground::{Match, Playground};
pub use tune::Tune;
pub use whatif::StoredSamples;
pub use work::{Job, Observer, Shard, Silent, StandIn};

#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
