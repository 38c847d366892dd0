//! From an experiment file to its results folder.

mod claim;
mod conditions;
mod estimate;
mod grid;
mod ladders;
mod loading;
mod needs;
mod outputs;
mod running;
mod slurm;
mod spec;
mod unequal_games;

pub use estimate::Estimate;
pub use grid::Experiment;
pub use slurm::{Script, Slurm};
