//! Which cells of a sweep are the best, as it is stored.

use serde::{Deserialize, Serialize};

use crate::conditions::Mismatch;

/// The best of a sweep's cells. Only cells that are alike in game, measure and opponents are ranked
/// against each other.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Ranking {
    /// Why the cells cannot all be compared; empty if they can.
    pub mismatches: Vec<Mismatch>,
    /// One for each set of two or more cells that are alike and have real runs.
    pub contests: Vec<Contest>,
}

/// Cells that can be compared, counted from 1.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contest {
    /// All of them, the best mean first.
    pub cells: Vec<usize>,
    /// The first of those, and all that are not significantly behind it, in the same order. There is
    /// a best cell only if this holds no other.
    pub top: Vec<usize>,
}

impl Ranking {
    /// Whether each contest has a leader, and names only cells of so many.
    pub(crate) fn fits(&self, cells: usize) -> bool {
        self.contests.iter().all(|contest| {
            let mut named = contest.cells.iter().chain(&contest.top);
            !contest.top.is_empty() && named.all(|number| (1..=cells).contains(number))
        })
    }
}
