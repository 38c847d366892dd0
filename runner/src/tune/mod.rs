//! Tuning the named parameters of an external program.

mod answer;
mod claim;
mod journal;
mod matches;
mod running;
mod settings;

pub use settings::Tune;
