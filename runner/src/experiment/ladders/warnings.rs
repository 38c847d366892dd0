//! Reasons to doubt a cell's readings on its ladder.

use m2ical_files::Result;
use m2ical_results::{Warning, WarningKind};

use crate::findings::Findings;
use crate::ladder::LadderGauge;
use crate::task::RunningCell;

/// A lead of this many Elo is a score of 85%. Past it, a game tells less than half as much as an even
/// one, and the reading leans on the shape of the logistic curve.
const HEADROOM: f64 = 300.0;

pub(crate) fn add_ladder_warnings(findings: &mut Findings, cell: &RunningCell) -> Result<()> {
    let (Some(stored), Some(settings)) = (cell.setup.ladder, cell.setup.measure.ladder()) else {
        return Ok(());
    };
    let top = stored.top_elo();
    let means = findings.curve.iter().flat_map(|row| [row.observed_mean, row.forecast_mean]);
    let best_run = findings.figures.outcome.as_ref().map(|runs| runs.best);
    let highest = means.chain([best_run]).flatten().fold(f64::MIN, f64::max);
    if highest > top + HEADROOM {
        let message = format!(
            "The learner outgrows the ladder: it reaches {highest:.0} Elo, and the top stage has \
             {top:.0}. Readings that high are rough, and level off. For a taller ladder, raise \
             measure.training_games, or name another in measure.file."
        );
        findings.figures.warn(Warning::new(WarningKind::Ceiling, message));
    }

    let problem = cell.problem()?;
    let gauge = LadderGauge::new(&problem, stored, settings.games).expect("it was checked");
    if let Some(games) = gauge.shortened_to() {
        let message = format!(
            "The players are deterministic, so a reading meets each opponent on the ladder once from \
             each seat, and takes {games} games, not {}. For more, raise measure.runs, or give \
             networks random_plies.",
            settings.games
        );
        findings.figures.warn(Warning::new(WarningKind::RepeatedGames, message));
    }
    Ok(())
}
