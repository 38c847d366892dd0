//! Running an experiment on a Slurm cluster.

mod jobs;
mod options;
mod queue;

pub use jobs::{Script, Slurm};
