//! How many games to play.

use super::design::Tournament;
use super::samples::Samples;
use crate::stats::Z;
use crate::{Arena, Budget, Executor, Invalid, Schedule, Seed};

/// With fewer games, the interval is mostly the prior's.
const FEWEST_GAMES: u64 = 2000;
/// The half-width of the interval is usually about this, over the root of the games.
const UNIT_ERROR: f64 = 3.0;
/// No finer precision can be reached, since the model's own error takes most of this.
const FINEST_PRECISION: f64 = 0.004;
/// Toward a precision, the first batch has this many games.
const FIRST_BATCH: u64 = 20_000;
/// Each later one adds this share to all the games so far.
const GROWTH: f64 = 0.25;
/// More games cannot help once the samples' standard error is below this share of the whole.
const MOSTLY_MODEL: f64 = 0.4;

/// Checks, before any game is played, that [`sample`] can serve this `schedule` and `budget`.
///
/// # Errors
/// Names `games` or `precision`, if the budget is too small or too large. It also fails if the
/// schedule anneals a step.
pub fn check(schedule: &Schedule, budget: Budget) -> Result<(), Invalid> {
    schedule.check_constant_step("a chain on ratings")?;
    budget.check(FEWEST_GAMES, Some(UNIT_ERROR))?;
    let Budget::Precision(precision) = budget else { return Ok(()) };
    let cause = format_args!(
        "no number of games gives {precision}, as the model has an error of its own; give \
         {FINEST_PRECISION} or more"
    );
    Invalid::unless(precision >= FINEST_PRECISION, "precision", cause)
}

/// About how many games [`sample`] plays.
pub fn usual_games(budget: Budget) -> f64 {
    budget.usual_games(FIRST_BATCH, Some(UNIT_ERROR))
}

/// About the half-width of the 95% interval that so many `games` give.
pub fn usual_precision(games: f64) -> f64 {
    UNIT_ERROR / games.sqrt()
}

/// Plays random candidates of the `arena` against each other, and fits their ratings. A precision
/// is for the forecast under `schedule` at the iteration `horizon`. A budget that fails [`check`] is
/// taken as the nearest number of games that passes.
///
/// # Errors
/// Those of the `executor`.
pub fn sample<A: Arena + ?Sized, E: Executor>(
    arena: &A,
    schedule: &Schedule,
    horizon: u64,
    budget: Budget,
    seed: Seed,
    executor: &E,
) -> Result<Samples, E::Error> {
    let mut tournament = Tournament::new(arena, executor, seed);
    let fit = |tournament: &Tournament<A, E>| Samples::fit(&tournament.record, seed.of("fit"));
    let precision = match budget {
        Budget::Games(games) => {
            tournament.add_batch(games.clamp(FEWEST_GAMES, Budget::MOST_GAMES))?;
            return Ok(fit(&tournament));
        }
        Budget::Precision(precision) => precision,
    };

    // The batches' sizes are fixed, so that stored games serve any horizon and precision.
    let mut planned = 0;
    let mut wanted = FIRST_BATCH as f64;
    loop {
        while (planned as f64) < wanted && planned < Budget::MOST_GAMES {
            let batch = FIRST_BATCH.max((GROWTH * planned as f64) as u64);
            let batch = batch.min(Budget::MOST_GAMES - planned);
            tournament.add_batch(batch)?;
            planned += batch;
        }
        let mut samples = fit(&tournament);
        let Ok(forecast) = samples.forecast(schedule, &[horizon], seed) else { return Ok(samples) };
        let point = forecast.curve[0];
        let error =
            libm::hypot(point.sampling_error, samples.model_error(point.mean, schedule.rules()));
        let excess = Z * error / precision;
        if excess <= 1.0 {
            return Ok(samples);
        }
        if planned == Budget::MOST_GAMES || point.sampling_error < MOSTLY_MODEL * error {
            samples.missed_precision = Some(precision);
            return Ok(samples);
        }
        // The half-width is itself rough, so go only part of the way that it suggests.
        wanted = planned as f64 * excess;
    }
}
