#![doc = include_str!("../README.md")]

mod classes;
mod convergence;
mod distribution;
mod elimination;
mod error;
mod matrix;
mod schedule;

pub use classes::Class;
pub use distribution::Distribution;
pub use error::{Error, RowFault};
pub use matrix::TransitionMatrix;
pub use schedule::Schedule;
