//! An experiment's ladders: those that it builds, and those that it names.

mod building;
mod files;
mod warnings;

pub(super) use files::read_named_ladders;
pub(super) use warnings::add_ladder_warnings;
