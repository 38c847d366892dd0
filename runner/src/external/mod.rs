//! A problem in any language, behind a command.

mod arena;
mod child;
#[cfg(unix)]
mod watchdog;

pub(crate) use arena::{External, ExternalArena};
