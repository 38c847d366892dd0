//! What each cell's figures were measured on.

use std::path::Path;

use m2ical_files::Result;
use m2ical_results::parts::ConditionsParts;
use m2ical_results::{Conditions, Figures, Results, Summary};

use super::grid::Experiment;
use super::spec::{Spec, one_line};
use crate::measure::{Measure, RANDOM_CANDIDATES};

impl Experiment {
    /// Opens any results folder, to be compared with others. An older one does not state what it
    /// was measured on, so that is taken from its experiment.
    ///
    /// # Errors
    /// As for [`Results::open`].
    pub fn open_results(folder: &Path) -> Result<Results> {
        let mut results = Results::open(folder)?;
        let Figures { conditions, ranking, .. } = &results.summary.figures;
        if conditions.is_none()
            && ranking.is_none()
            && let Ok(experiment) = Self::in_folder(folder)
        {
            experiment.complete(&mut results.summary);
        }
        Ok(results)
    }

    /// Gives a `summary` of this experiment its conditions, and compares a sweep's cells by them.
    pub(super) fn complete(&self, summary: &mut Summary) {
        match &mut summary.sweep {
            Some(sweep) if sweep.cells.len() == self.cells.len() => {
                for (index, cell) in sweep.cells.iter_mut().enumerate() {
                    cell.figures.conditions = Some(self.conditions(index));
                }
            }
            Some(_) => {}
            None => summary.figures.conditions = Some(self.conditions(0)),
        }
        summary.compare_cells();
    }

    /// The cells whose figures can be compared with the first one's, itself included.
    pub(super) fn cells_like_the_first(&self) -> Vec<usize> {
        let first = self.conditions(0);
        let is_alike = |&cell: &usize| first.mismatch(&self.conditions(cell)).is_none();
        (0..self.cells.len()).filter(is_alike).collect()
    }

    fn conditions(&self, cell: usize) -> Conditions {
        let spec = &self.cells[cell].spec;
        let setup = self.setup(cell);
        let mut opponents: Vec<String> = match setup.measure {
            Measure::Strength(strength) => {
                strength.panel.iter().map(|name| self.opponent(spec, name)).collect()
            }
            Measure::Ladder(_) => {
                Vec::from_iter(setup.ladder.map(|ladder| format!("ladder {:08x}", ladder.checksum)))
            }
            Measure::S(_) | Measure::Losses | Measure::Exploitability | Measure::Own(_) => {
                Vec::new()
            }
        };
        opponents.sort();
        Conditions::from(ConditionsParts {
            game: spec.game_in_words(),
            measure: setup.measure.name().into(),
            measure_label: setup.measure.label(),
            opponents,
            seed: spec.seed,
        })
    }

    /// What tells the member of a panel called `name` from any other.
    fn opponent(&self, spec: &Spec, name: &str) -> String {
        if name == RANDOM_CANDIDATES {
            let player = one_line(spec.setup(&self.files, &self.path).player);
            return format!("{name} of {player}, with {} random plies", spec.random_plies);
        }
        match self.files.get(name) {
            Some(saved) => format!("file {:08x}", crc32fast::hash(saved.to_json().as_bytes())),
            None => name.into(),
        }
    }
}
