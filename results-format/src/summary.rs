//! `summary.json`, and the check that its parts fit each other.

use serde::{Deserialize, Serialize};

use crate::figures::Figures;
use crate::ranking::Ranking;
use crate::stored::stored;
use crate::sweep::{Cell, Sweep};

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

    /// Tests and ranks the cells, if it is a sweep.
    pub fn compare_cells(&mut self) {
        if let Some(sweep) = &mut self.sweep {
            sweep.comparisons = sweep.compare_along_first_axis();
            self.figures.ranking = Some(Ranking::of(&sweep.figures()));
        }
    }

    /// The ranking of a sweep's cells: the stored one, or for an older folder the one that they give.
    pub fn ranking(&self) -> Option<Ranking> {
        let sweep = self.sweep.as_ref()?;
        Some(self.figures.ranking.clone().unwrap_or_else(|| Ranking::of(&sweep.figures())))
    }

    /// Whether it says all that a `stored` one does. Groups that an older release stored need only
    /// have the same forecasts, since all else follows from those.
    pub(crate) fn restates(&self, stored: &Self) -> bool {
        let groups = &self.figures.groups;
        let stored_groups = &stored.figures.groups;
        if stored_groups.first().is_none_or(|group| group.keep.is_some()) {
            return self == stored;
        }
        let mut pairs = groups.iter().zip(stored_groups);
        self.measure_label == stored.measure_label
            && groups.len() == stored_groups.len()
            && pairs.all(|(own, old)| own.name == old.name && own.figures == old.figures)
    }

    /// Whether every index in it leads somewhere.
    pub(crate) fn is_consistent(&self) -> bool {
        let cells = self.sweep.as_ref().map_or(0, |sweep| sweep.cells.len());
        cycles_name_known_players(&self.figures)
            && self.sweep.as_ref().is_none_or(is_whole_grid)
            && self.figures.ranking.as_ref().is_none_or(|ranking| ranking.fits(cells))
    }
}

fn cycles_name_known_players(figures: &Figures) -> bool {
    let Some(standings) = &figures.tournament else { return true };
    let in_grids = standings.grids.iter().flat_map(|grid| &grid.cycles);
    let among_predecessors = standings.predecessors.iter().flat_map(|all| &all.cycles);
    in_grids.chain(among_predecessors).flatten().all(|&player| player < standings.players.len())
}

/// Whether there is one valid cell for each combination of labels, and only those are compared.
fn is_whole_grid(sweep: &Sweep) -> bool {
    let Sweep { axes, cells, comparisons } = sweep;
    let combinations =
        axes.iter().try_fold(1usize, |product, axis| product.checked_mul(axis.labels.len()));
    let is_valid =
        |cell: &Cell| cycles_name_known_players(&cell.figures) && cell.labels.len() == axes.len();
    let mut compared = comparisons.iter().flat_map(|comparison| comparison.cells);
    !axes.is_empty()
        && !cells.is_empty()
        && combinations == Some(cells.len())
        && cells.iter().all(is_valid)
        && compared.all(|number| (1..=cells.len()).contains(&number))
}
