//! What samples that size themselves are for, and the ages that they can afford.

use super::layout::Layout;
use super::samples::FEWEST_PILOTS;
use super::settings::{Checked, FEWEST_ITERATIONS, Settings};
use crate::classic::LONGEST_DYNAMIC;
use crate::lagged::Scale;
use crate::{Arena, Budget, Climber, Invalid};

/// The games that the gauge of [`sample_within`](super::sample_within) should play in one reading,
/// unless it is exact. A candidate may be read several times.
pub const READING_GAMES: u64 = 20;
/// The half-width at the horizon is usually this share of the measure's range, over √games.
const UNIT_ERROR: f64 = 8.0;
/// The fewest pilots under the climber's first rule can reach the last age on this share
/// of the budget.
const LONGEST_PILOTS_SHARE: f64 = 0.5;

/// A budget, and the forecast that it is for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    pub(super) budget: Budget,
    pub(super) horizon: u64,
    /// The range of the gauge.
    pub scale: Scale,
    /// Says that the gauge measures a loss.
    pub lower_is_better: bool,
    /// The games that the gauge plays in one reading; 0 if it is exact.
    pub reading_games: u64,
}

impl Goal {
    /// To forecast up to the iteration `horizon`, by a gauge from 0 to 1 that plays [`READING_GAMES`].
    pub fn new(budget: Budget, horizon: u64) -> Self {
        let Settings { scale, lower_is_better, .. } = Settings::default();
        Self { budget, horizon, scale, lower_is_better, reading_games: READING_GAMES }
    }

    /// Checks that `climber` can be forecast within the budget. It plays no game.
    ///
    /// # Errors
    /// As [`Settings::checked`] for a climber that Drift cannot serve, and as [`Budget::check`].
    pub fn check<A: Arena + ?Sized>(
        &self,
        arena: &A,
        climber: &(impl Climber<A> + ?Sized),
    ) -> Result<(), Invalid> {
        self.checked(arena, climber).map(drop)
    }

    /// About how many games the samples will take. That is 0 for a precision on a scale without
    /// bounds, where it cannot be told beforehand.
    pub fn usual_games(&self) -> f64 {
        self.budget.usual_games(0, self.unit_error())
    }

    /// The pilots' rules and the mutants' pairs, and the longest ages that the budget affords.
    pub(super) fn checked<A: Arena + ?Sized>(
        &self,
        arena: &A,
        climber: &(impl Climber<A> + ?Sized),
    ) -> Result<(Checked, Layout), Invalid> {
        let Self { scale, lower_is_better, .. } = *self;
        let settings = Settings { scale, lower_is_better, ..Settings::default() };
        let settings = settings.checked(arena, climber)?;
        let schedule = climber.schedule();
        let cause =
            format_args!("a dynamic schedule can be forecast for {LONGEST_DYNAMIC} at the most");
        Invalid::unless(
            schedule.switches().is_some() || self.horizon <= LONGEST_DYNAMIC,
            "",
            cause,
        )?;

        let until = |end| Layout::new(&settings, end, self.reading_games);
        let fewest = until(FEWEST_ITERATIONS).fewest_games();
        let cause = format_args!(
            "its matches can be so long that the shortest pilots could take {fewest} games, and the \
             limit is {}; size Drift by hand",
            Budget::MOST_GAMES
        );
        Invalid::unless(fewest <= Budget::MOST_GAMES, "", cause)?;
        self.budget.check(fewest, self.unit_error())?;

        let games_each = schedule.rules()[0].usual_games().max(1.0);
        let of_one = LONGEST_PILOTS_SHARE * self.most_games() as f64 / FEWEST_PILOTS as f64;
        let mut end = self.horizon.min((of_one / games_each) as u64).max(FEWEST_ITERATIONS);
        while until(end).fewest_games() > self.most_games() {
            end = (end / 2).max(FEWEST_ITERATIONS);
        }
        let layout = until(end);
        Ok((settings, layout))
    }

    pub(super) fn most_games(&self) -> u64 {
        match self.budget {
            Budget::Games(games) => games,
            Budget::Precision(_) => Budget::MOST_GAMES,
        }
    }

    fn unit_error(&self) -> Option<f64> {
        let [low, high] = self.scale.bounds();
        (high - low).is_finite().then_some(UNIT_ERROR * (high - low))
    }
}
