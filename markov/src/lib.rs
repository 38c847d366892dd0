#![doc = include_str!("../README.md")]

mod class;
mod convergence;
mod distribution;
mod elimination;
mod error;
mod long_run;
mod matrix;
mod powers;
mod product;
mod reachability;
mod schedule;
mod vectors;
mod weight;

pub use class::Class;
pub use distribution::Distribution;
pub use error::{Error, RowFault};
pub use matrix::TransitionMatrix;
pub use powers::Powers;
pub use schedule::Schedule;
