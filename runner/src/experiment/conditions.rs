//! What each cell's figures were measured on.

use m2ical_results::parts::ConditionsParts;
use m2ical_results::{Conditions, Summary};
use serde::Serialize;

use super::grid::Experiment;
use super::spec::Spec;
use crate::measure::{Measure, RANDOM_CANDIDATES};
use crate::syntax::source;

impl Experiment {
    /// Gives a `summary` of this experiment its conditions, and compares a sweep's cells by them.
    #[doc(hidden)]
    pub fn complete(&self, summary: &mut Summary) {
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
            Measure::S(_) | Measure::Losses | Measure::Exploitability | Measure::Own(_) => {
                Vec::new()
            }
        };
        opponents.sort();
        // An external program's other settings say how to reach it, and not what it plays.
        let is_external = setup.game.command().is_some();
        Conditions::from(ConditionsParts {
            game: if is_external { setup.game.title() } else { one_line(&spec.game) },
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

/// Some settings, as in the file.
fn one_line(settings: &impl Serialize) -> String {
    let text = source::write(settings);
    let lines: Vec<&str> = text.lines().map(str::trim).collect();
    lines.join(" ").replace("( ", "(").replace(", )", ")")
}
