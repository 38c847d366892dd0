//! What samples that size themselves are for.

use super::settings::{Checked, MEASUREMENTS, Settings};
use super::{Samples, sample};
use crate::lagged::Scale;
use crate::{Arena, Budget, Climber, Executor, Gauge, Invalid, Phase, Rule, Seed};

/// The games that the gauge of [`sample_within`] should play in one reading, unless it is exact.
pub const READING_GAMES: u64 = 20;
/// The half-width at the horizon is usually this, over √games, for a measure from 0 to 1.
const UNIT_ERROR: f64 = 8.0;
const FEWEST_PILOTS: usize = 5;
const FEWEST_ITERATIONS: u64 = 10;

/// A budget, and the forecast that it is for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    budget: Budget,
    horizon: u64,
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
        let settings = self.settings().checked(arena, climber)?;
        let fewest = FEWEST_PILOTS as u64 * self.most_games(&settings, FEWEST_ITERATIONS);
        self.budget.check(fewest, self.unit_error())
    }

    /// About how many games the samples will take.
    pub fn usual_games(&self) -> f64 {
        self.budget.usual_games(0, self.unit_error())
    }

    fn unit_error(&self) -> Option<f64> {
        let [low, high] = self.scale.bounds();
        (high - low).is_finite().then_some(UNIT_ERROR * (high - low))
    }

    fn settings(&self) -> Settings {
        let Self { scale, lower_is_better, .. } = *self;
        Settings { scale, lower_is_better, challengers: 2, ..Settings::default() }
    }

    /// Of one pilot under each rule.
    fn most_games(&self, settings: &Checked, iterations: u64) -> u64 {
        let brood = 2 * u64::from(settings.pairs) * settings.given.challengers as u64;
        let testing = (MEASUREMENTS + 1) * (self.reading_games + brood);
        let of_pilot = |rule: &Rule| iterations * u64::from(rule.games()) + testing;
        settings.rules.iter().map(of_pilot).sum()
    }
}

/// Runs as many pilots of `climber` as the `goal` calls for.
///
/// # Errors
/// Those of the `executor`.
///
/// # Panics
/// If [`Goal::check`] fails.
pub fn sample_within<A: Arena + ?Sized, E: Executor>(
    arena: &A,
    climber: &(impl Climber<A> + ?Sized),
    gauge: &(impl Gauge<A::Candidate> + ?Sized),
    goal: &Goal,
    seed: Seed,
    executor: &E,
) -> Result<Samples, E::Error> {
    let mut settings = goal.settings().checked(arena, climber).expect("the goal was checked");
    let games = goal.usual_games() as u64;
    let mut length = goal.horizon.clamp(FEWEST_ITERATIONS, Budget::MOST_GAMES);
    let pilots = |length| (games / goal.most_games(&settings, length)) as usize;
    while pilots(length) < FEWEST_PILOTS && length > FEWEST_ITERATIONS {
        length = (length / 2).max(FEWEST_ITERATIONS);
    }
    settings.given.pilots = pilots(length).max(FEWEST_PILOTS);
    settings.given.pilot_iterations = length;
    sample(arena, climber, gauge, &settings, seed, &FirstRound(executor))
}

struct FirstRound<'a, E>(&'a E);

impl<E: Executor> Executor for FirstRound<'_, E> {
    type Error = E::Error;

    fn map<T>(&self, phase: Phase, work: impl Fn(usize) -> T + Sync) -> Result<Vec<T>, E::Error>
    where
        T: serde::Serialize + serde::de::DeserializeOwned + Send,
    {
        self.0.map(Phase { round: Some(0), feeds_others: true, ..phase }, work)
    }
}
