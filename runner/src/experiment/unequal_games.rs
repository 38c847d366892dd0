//! Whether a sweep ranks cells whose runs had very unequal numbers of games.

use m2ical_results::{Summary, Warning, WarningKind};

/// Runs are very unequal if one trains with over this many times the games of another.
const MOST_RATIO: f64 = 2.0;

/// The cells with the fewest and the most games a run, each with its index.
struct Extremes {
    fewest: (usize, f64),
    most: (usize, f64),
}

impl Extremes {
    /// A learner that plays no games has no budget in them, and is passed over.
    fn among(cells: &[usize], run_games: &[Option<f64>]) -> Option<Self> {
        let known = cells.iter().filter_map(|&cell| Some((cell, run_games[cell]?)));
        let playing = known.filter(|&(_, games)| games > 0.0);
        Some(Self {
            fewest: playing.clone().min_by(|a, b| a.1.total_cmp(&b.1))?,
            most: playing.max_by(|a, b| a.1.total_cmp(&b.1))?,
        })
    }

    fn ratio(&self) -> f64 {
        self.most.1 / self.fewest.1
    }
}

/// A warning on the most unequal cells that are ranked against each other. `run_games` has each
/// cell's games of training in one run.
pub(super) fn unequal_games(summary: &Summary, run_games: &[Option<f64>]) -> Option<Warning> {
    let sweep = summary.sweep.as_ref()?;
    let contests = summary.figures.ranking.iter().flat_map(|ranking| &ranking.contests);
    let mut rivals: Vec<Vec<usize>> =
        contests.map(|contest| contest.cells.iter().map(|number| number - 1).collect()).collect();
    rivals.push((0..summary.figures.groups.len()).collect());

    let extremes = rivals.iter().filter_map(|cells| Extremes::among(cells, run_games));
    let widest = extremes.max_by(|a, b| a.ratio().total_cmp(&b.ratio()))?;
    let describe = |(cell, games): (usize, f64)| {
        format!("{games:.0} ({})", sweep.cells[cell].labels.join(", "))
    };
    (widest.ratio() > MOST_RATIO).then(|| {
        let message = format!(
            "The cells play very unequal numbers of games: from {} to {} in a run. To compare \
             them on equal terms, give the task one budget in `games`.",
            describe(widest.fewest),
            describe(widest.most)
        );
        Warning::new(WarningKind::UnequalGames, message)
    })
}
