//! A problem in any language, behind a command.

mod arena;
mod child;

pub(crate) use arena::{External, ExternalArena};
