//! Limits on input, set well above real use. The libraries keep those on their own settings.

/// Brackets within brackets, in an experiment file.
pub(crate) const NESTING: usize = 16;
pub(crate) const SWEEP_CELLS: usize = 10_000;
/// Runs in an experiment, over all its cells.
pub(crate) const RUNS: u64 = 1_000_000;
/// Iterations, or games in a budget.
pub(crate) const DURATION: u64 = 1_000_000_000_000;
/// Measurements of one run.
pub(crate) const MARKS: u64 = 100_000;
/// Games in one measurement or one match of a tournament.
pub(crate) const GAMES: u64 = 10_000_000;
pub(crate) const ENTRANTS: usize = 200;
pub(crate) const MEMORY_BYTES: f64 = 16e9;
