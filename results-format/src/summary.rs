use serde::{Deserialize, Serialize};

use crate::figures::Figures;
use crate::stored::stored;
use crate::sweep::Sweep;

stored! {
    /// `summary.json`. Figures are fractions, and intervals are at 95%.
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    pub struct Summary, built from SummaryParts {
        /// The file's format.
        pub format: u32,
        /// The experiment's name.
        pub name: String,
        /// Its seed.
        pub seed: u64,
        /// In training, sampling and measuring.
        pub games_played: u64,
        /// What was measured, in words.
        pub measure_label: String,
        /// Whether runs had a budget of games, and not of iterations.
        pub by_games: bool,
        /// The task's figures, unless it is a sweep.
        #[serde(flatten)]
        pub figures: Figures,
        /// The figures of each cell, if it is.
        #[serde(default, skip_serializing_if = "Option::is_none")]
        pub sweep: Option<Sweep>,
    }
}

impl Summary {
    /// As in the file.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a summary is plain data")
    }

    /// Whether every index in it leads somewhere.
    pub(crate) fn is_consistent(&self) -> bool {
        let sound = |figures: &Figures| {
            figures.tournament.as_ref().is_none_or(|standings| {
                let cycles = standings
                    .grids
                    .iter()
                    .map(|grid| &grid.cycles)
                    .chain(standings.predecessors.iter().map(|all| &all.cycles));
                cycles.flatten().flatten().all(|&player| player < standings.players.len())
            })
        };
        sound(&self.figures)
            && self.sweep.as_ref().is_none_or(|sweep| {
                let cells = sweep
                    .axes
                    .iter()
                    .try_fold(1usize, |cells, axis| cells.checked_mul(axis.labels.len()));
                !sweep.axes.is_empty()
                    && !sweep.cells.is_empty()
                    && cells == Some(sweep.cells.len())
                    && sweep
                        .cells
                        .iter()
                        .all(|cell| sound(&cell.figures) && cell.labels.len() == sweep.axes.len())
                    && sweep
                        .comparisons
                        .iter()
                        .flat_map(|comparison| comparison.cells)
                        .all(|cell| (1..=sweep.cells.len()).contains(&cell))
            })
    }
}
