//! How much an estimator that sizes its own samples may play.

use crate::Invalid;

/// What limits the samples of an estimator that sizes them itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Budget {
    /// No more than this many games.
    Games(u64),
    /// As many as it takes for the 95% interval at the last iteration to have this half-width, and
    /// no more than [`MOST_GAMES`](Self::MOST_GAMES).
    Precision(f64),
}

impl Budget {
    /// The most games of any budget.
    pub const MOST_GAMES: u64 = 10_000_000;

    /// Checks it for an estimator that needs `fewest` games to say anything, and that usually gives
    /// a half-width of `unit_error` / √games. That may be unknown.
    ///
    /// # Errors
    /// Names `games` or `precision`, if it is too small or too large.
    pub fn check(self, fewest: u64, unit_error: Option<f64>) -> Result<(), Invalid> {
        let most = Self::MOST_GAMES;
        match self {
            Self::Games(games) => {
                let cause =
                    format_args!("{games} are too few to say anything; give {fewest} or more");
                Invalid::unless(games >= fewest, "games", cause)?;
                Invalid::outside("games", games, fewest..=most)
            }
            Self::Precision(precision) => {
                let cause = format_args!("give a half-width above 0, not {precision}");
                Invalid::unless(precision > 0.0 && precision.is_finite(), "precision", cause)?;
                let games = self.usual_games(fewest, unit_error);
                let cause = format_args!(
                    "{precision} would take about {games:.1e} games, and the limit is {most}"
                );
                Invalid::unless(games <= most as f64, "precision", cause)
            }
        }
    }

    /// About how many games it takes, for such an estimator.
    pub fn usual_games(self, fewest: u64, unit_error: Option<f64>) -> f64 {
        match self {
            Self::Games(games) => games as f64,
            Self::Precision(precision) => {
                let root = unit_error.unwrap_or(0.0) / precision;
                (root * root).max(fewest as f64)
            }
        }
    }
}
