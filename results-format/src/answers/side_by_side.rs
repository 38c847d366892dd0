//! Several sets of figures, compared.

use serde::Serialize;

use crate::comparison::{Comparison, compare_figures};
use crate::figures::Figures;
use crate::leaders::pairs;
use crate::ranking::Ranking;

/// Which of several sets of runs lead, and which differ. They are counted from 1.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SideBySide {
    /// The best of those that can be compared.
    pub ranking: Ranking,
    /// A test between each two that can be compared, unless there are too many.
    pub tests: Vec<Comparison>,
}

impl SideBySide {
    /// Among more sets than this, no pairs are tested.
    pub const MOST_TESTED: usize = 30;

    /// Compares `all` the sets. Runs that share seeds are paired.
    pub fn of(all: &[&Figures]) -> Self {
        let tested = if all.len() <= Self::MOST_TESTED { all.len() } else { 0 };
        Self { ranking: Ranking::of(all), tests: compare_figures(all, pairs(tested)) }
    }
}
