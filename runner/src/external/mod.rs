//! A problem in any language, behind a command.

mod arena;
mod child;
mod copies;
mod pace;
mod program;
mod protocol;
mod settings;
mod vectors;
#[cfg(unix)]
mod watchdog;

pub(crate) use arena::{ExternalArena, Fault};
pub(crate) use copies::Copies;
pub(crate) use pace::Pace;
pub(crate) use settings::External;
pub(crate) use vectors::{Vectors, read_vector, shape_of};
